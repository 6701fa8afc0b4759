import { endpoint, json, ok, query } from "tapir-ts";
import { toOpenApi, toYaml } from "tapir-ts/openapi";
import { implement } from "tapir-ts/server";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { documentOf, INFO, operationOf, withCode } from "./documents.js";
import { everyPart } from "./every-part.js";

const idsOf = (api) =>
  Object.values<any>(documentOf(api).paths)
    .flatMap(Object.values)
    .map(({ operationId }) => operationId);

test("the options and the tags in use make the head of the document", () => {
  const info = {
    ...INFO,
    description: "All *books*.",
    license: { name: "MIT", identifier: "MIT" },
    contact: { name: "Ada" },
  };
  const servers = ["https://example.com", { url: "/v2", description: "Next" }];
  const tags = [{ name: "z", description: "First" }];
  const described = endpoint.get("/").tag("b", "z", "a");
  const {
    paths: _paths,
    components: _components,
    ...head
  } = documentOf(described, { ...info, servers, tags, "x-audience": "public" });
  expect(head).toEqual({
    openapi: "3.1.0",
    info,
    servers: [{ url: "https://example.com" }, servers[1]],
    tags: [...tags, { name: "a" }, { name: "b" }],
    "x-audience": "public",
  });
  expect(documentOf(described, { ...info, openapi: "3.0" }).info.license).toEqual({ name: "MIT" });
});

test("an operation has its endpoint's words", () => {
  const described = endpoint
    .get("/")
    .name("n")
    .summary("S")
    .description("D")
    .tag("t")
    .deprecated()
    .extension("x-cost", 2);
  expect(operationOf(described, { refusals: false })).toEqual({
    operationId: "n",
    summary: "S",
    security: [],
    description: "D",
    tags: ["t"],
    deprecated: true,
    "x-cost": 2,
    responses: { 204: { description: "No Content" } },
  });
});

test("a response is described by its body's schema", () => {
  expect(
    operationOf(endpoint.get("/").out(json(z.int().describe("The count.")))).responses[200].description,
  ).toBe("The count.");
});

test("a hidden endpoint leaves no trace", () => {
  const hidden = Object.values(everyPart).map((described) => described.tag("secret").hidden());
  expect(documentOf(hidden)).toEqual({ openapi: "3.1.0", info: INFO, paths: {}, components: {} });
});

test("the order of declaration doesn't change a byte", () => {
  const reversed = Object.fromEntries(Object.entries(everyPart).reverse());
  expect(JSON.stringify(documentOf(reversed))).toBe(JSON.stringify(documentOf(everyPart)));
});

test("implemented endpoints give the same document as their API", () => {
  const api = { books: { list: endpoint.get("/books") } };
  expect(documentOf([implement(api, { books: { list: () => ok() } })])).toEqual(documentOf(api));
  expect(idsOf(api)).toEqual(["books.list"]);
});

test("an operation whose name is missing or shared is named after its route", () => {
  const records = [
    { list: endpoint.get("/authors") },
    { list: endpoint.get("/books"), getAuthors: endpoint.get("/x") },
  ];
  expect(idsOf([...records, endpoint.get("/"), endpoint.put("/books/{book-id}")])).toEqual([
    "getRoot",
    "getAuthors2",
    "getBooks",
    "putBooksByBookId",
    "getAuthors",
  ]);
});

test("paths that differ only in their captures' names are one path", () => {
  const { paths } = documentOf([endpoint.delete("/books/{bookId}"), endpoint.get("/books/{id}")]);
  expect(Object.keys(paths)).toEqual(["/books/{id}"]);
  expect(paths["/books/{id}"].delete.parameters).toMatchObject([{ name: "id", in: "path" }]);
});

test("a field named __proto__ is a field like any other", () => {
  const described = endpoint
    .get("/")
    .in({ q: query("__proto__", z.int()) })
    .out(json(z.object({ ["__proto__"]: z.int() })));
  const { parameters, responses } = operationOf(described);
  expect(parameters[0].name).toBe("__proto__");
  expect(Object.keys(responses[200].content["application/json"].schema.properties)).toEqual(["__proto__"]);
});

test.for<[string, any, any, string, RegExp]>([
  ["an unsound API", [endpoint.get("/a"), endpoint.get("/a")], INFO, "DUPLICATE_ROUTE", /same requests/],
  [
    "a capture beside a rest",
    [endpoint.get("/{a}"), endpoint.get("/{*b}")],
    INFO,
    "DUPLICATE_ROUTE",
    /one operation to OpenAPI/,
  ],
  [
    "an extension without its x-",
    endpoint.get("/").extension("cost" as never, 1),
    INFO,
    "INVALID_OPTION",
    /GET \/ has the extension "cost"/,
  ],
  ["no options", {}, undefined, "INVALID_OPTION", /needs a title/],
  ["a number for a version", {}, { ...INFO, version: 1 }, "INVALID_OPTION", /needs a version/],
  ["another version of OpenAPI", {}, { ...INFO, openapi: "2.0" }, "INVALID_OPTION", /"3.0", "3.1" or "3.2"/],
  ["a misspelt option", {}, { ...INFO, server: [] }, "INVALID_OPTION", /no option "server"/],
  [
    "a schema for the refusals' body",
    {},
    { ...INFO, refusals: { body: z.string() } },
    "INVALID_OPTION",
    /json\(schema\)/,
  ],
])("%s is an error", ([, api, options, code, message]) => {
  expect(() => toOpenApi(api, options)).toThrow(withCode(code, message));
});

test.for(["1.1", "1.2"] as const)("the YAML reads back the same under YAML %s", (version) => {
  const awkward = endpoint
    .get("/awkward")
    .description("a: b\n# c\n")
    .in({ q: query(z.enum(["no", "on", "2026-03-01", "1_000", "~", "<<"])) });
  const document = documentOf({ ...everyPart, awkward });
  expect(parse(toYaml(document), { version, maxAliasCount: 0 })).toEqual(document);
});
