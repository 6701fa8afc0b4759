import { auth, endpoint, form, header, int64, json, ndjson, oneOfBody, query, sse } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import { documentOf, operationOf, ref, withCode } from "./documents.js";
import { validatorFor } from "./validator.js";

const get = endpoint.get("/");
const Book = z.object({ title: z.string(), added: z.date() }).meta({ id: "Book" });
const emma = { title: "Emma", added: new Date(0) };
const onWire = { title: "Emma", added: "1970-01-01T00:00:00.000Z" };
const responsesOf = (described, options = {}) =>
  operationOf(described, { refusals: false, ...options }).responses;

test("a response has its description, and its examples as they travel", () => {
  expect(responsesOf(get.out(200, json(Book), { description: "The book.", examples: { emma } }))).toEqual({
    200: {
      description: "The book.",
      content: { "application/json": { schema: ref("Book"), examples: { emma: { value: onWire } } } },
    },
  });
});

test("an example goes to the media types that it fits, and that of a stream is a stream", () => {
  const body = oneOfBody(json(Book), sse(z.int()), ndjson(z.string()));
  const { content } = responsesOf(get.out(200, body, { examples: { emma, count: 1, word: "a" } }))[200];
  expect(Object.values<any>(content).map(({ examples }) => examples)).toEqual([
    { emma: { value: onWire } },
    { count: { value: "data: 1\n\n" } },
    { word: { value: '"a"\n' } },
  ]);
});

test("two errors under one status are alternatives", () => {
  const [Banned, Unpaid] = ["Banned", "Unpaid"].map((id) => z.object({ code: z.literal(id) }).meta({ id }));
  const described = get
    .errorOut(403, json(Banned), { description: "Banned." })
    .errorOut(403, json(Unpaid), { description: "Unpaid.", examples: { late: { code: "Unpaid" } } });
  expect(responsesOf(described)[403]).toEqual({
    description: "Banned.\n\nUnpaid.",
    content: {
      "application/json": {
        schema: { anyOf: [ref("Banned"), ref("Unpaid")] },
        examples: { late: { value: { code: "Unpaid" } } },
      },
    },
  });
});

test("3.2 describes the items of a stream, and for events the whole event", () => {
  const contentOf = (body, openapi) => responsesOf(get.out(body), { openapi })[200].content;
  expect(contentOf(ndjson(Book), "3.2")).toEqual({ "application/x-ndjson": { itemSchema: ref("Book") } });
  const data = { type: "string", contentMediaType: "application/json", contentSchema: ref("Book") };
  expect(contentOf(sse(Book), "3.2")["text/event-stream"]).toEqual({
    itemSchema: {
      type: "object",
      properties: {
        data,
        event: { type: "string" },
        id: { type: "string" },
        retry: { type: "integer", minimum: 0 },
      },
      required: ["data"],
    },
  });
  const ending = sse(Book, { done: "[DONE]" });
  expect(contentOf(ending, "3.2")["text/event-stream"].itemSchema.properties.data).toEqual({
    anyOf: [data, { type: "string", const: "[DONE]" }],
  });
  expect(contentOf(ending, "3.1")["text/event-stream"]["x-done"]).toBe("[DONE]");
});

test("a refusal is listed under the status that it is moved to", () => {
  const described = get
    .securityIn({ token: auth.bearer() })
    .in({ n: query(z.int()) })
    .out(json(Book));
  const { paths, components } = documentOf(described, {
    refusals: { statuses: { 400: 422, 406: 422, 401: 404 } },
  });
  const { responses } = paths["/"].get;
  expect(Object.keys(responses)).toEqual(["200", "404", "422", "500", "503"]);
  expect(responses[422]).toEqual({ $ref: "#/components/responses/BadRequestOrNotAcceptable" });
  expect(components.responses.BadRequestOrNotAcceptable.description).toMatch(/doesn't fit\. Accept excludes/);
  expect(components.responses.Unauthorized.headers).toBeUndefined();
});

test.for([
  [{ 402: 400 }, /has 402, but the server refuses only with 400, 401/],
  [{ 400: 200 }, /must move 400 to a number from 400 to 599/],
  [422, /must be like/],
])("the statuses %j are an error", ([statuses, message]) => {
  expect(() => documentOf(get, { refusals: { statuses } })).toThrow(withCode("INVALID_OPTION", message));
});

test("scopes go to the tokens, or else to whatever credential there is", () => {
  const key = auth.apiKey(query(z.string()));
  const scoped = (credentials, openapi = "3.1") =>
    operationOf(get.securityIn(credentials).scopes("read"), { openapi });
  expect(scoped({ token: auth.bearer(), key }).security).toEqual([{ token: ["read"], key: [] }]);
  expect(scoped({ key }).security).toEqual([{ key: ["read"] }]);
  expect(scoped({ token: auth.bearer() }, "3.0")).toMatchObject({
    security: [{ token: [] }],
    "x-scopes": ["read"],
  });
});

test("an operation has its objective and its last slash", () => {
  const objective = { availability: 0.999, latency: { ms: 250, share: 0.99 } };
  const { paths } = documentOf(endpoint.get("/orders/").objective(objective));
  expect(paths["/orders/"].get["x-objective"]).toEqual(objective);
});

test("a form in brackets names the style of its lists and objects", () => {
  const Order = z.object({
    note: z.string(),
    tags: z.array(z.string()).optional(),
    ship: z.union([z.object({ zip: z.int() }), z.literal("")]),
  });
  const document = documentOf(endpoint.post("/").in({ order: form(Order, { style: "deepObject" }) }));
  const { schema, encoding } =
    document.paths["/"].post.requestBody.content["application/x-www-form-urlencoded"];
  const deep = { style: "deepObject", explode: true };
  expect(encoding).toEqual({ tags: deep, ship: deep });
  const fits = validatorFor(document)(schema);
  expect([{ zip: 1 }, "", { zip: "a" }].map((ship) => fits({ note: "", ship }))).toEqual([true, true, false]);
});

test("an int64 is an integer, and nothing in the document is rounded", () => {
  const id = int64()
    .positive()
    .max(2n ** 60n)
    .meta({ examples: [7n, 2n ** 59n] });
  const { content } = responsesOf(get.out(200, json(id), { examples: { small: 7n, large: 2n ** 59n } }))[200];
  expect(content["application/json"]).toEqual({
    schema: { type: "integer", format: "int64", minimum: 1, "x-bigint": true, examples: [7] },
    examples: { small: { value: 7 } },
  });
});

test("a date is an HTTP date in the headers where HTTP says so", () => {
  const date = z.date().meta({ examples: [new Date(0)] });
  const { headers } = responsesOf(get.out({ "Last-Modified": header(date), "X-Seen": header(date) }))[200];
  expect([headers["Last-Modified"].schema, headers["X-Seen"].schema]).toEqual([
    { type: "string", format: "http-date", examples: ["Thu, 01 Jan 1970 00:00:00 GMT"] },
    { type: "string", format: "date-time", examples: ["1970-01-01T00:00:00.000Z"] },
  ]);
});

test("raw JSON is described as any JSON", () => {
  const taking = (options) => documentOf(endpoint.post("/").in({ book: json(Book, options) }));
  expect(taking({ raw: true })).toEqual(taking({}));
});
