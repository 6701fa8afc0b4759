import { createServer } from "node:http";
import { text as readAll } from "node:stream/consumers";
import { endpoint, json } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { toOpenApi } from "tapir-ts/openapi";
import { describe, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { importDocument, inJson, ref } from "./modules.js";
import { object } from "./samples.js";

const [string, integer] = [{ type: "string" }, { type: "integer" }];
const strings = { type: "array", items: string };
const NO_CONTENT = { 204: { description: "" } };

const operation = (members, more = {}, route = "post /it") => {
  const [method = "", path = ""] = route.split(" ");
  return {
    paths: { [path]: { [method]: { operationId: "it", responses: NO_CONTENT, ...members } } },
    ...more,
  };
};

/** A client of a plain Node server, which keeps the requests and gives one answer. */
async function calling(api, { status = 204, headers = {}, body = "" } = {}) {
  const requests: any[] = [];
  const server = createServer((request, response) => {
    void readAll(request).then((text) => {
      requests.push({ url: decodeURIComponent(request.url!), headers: request.headers, text });
      response.writeHead(status, { ...headers, connection: "close" }).end(body);
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const client: any = createClient(api, { baseUrl: `http://127.0.0.1:${(server.address() as any).port}` });
  return { client, requests };
}

const messagesOf = ({ listed }) => listed.map(({ kind, message }) => `${kind}: ${message}`);

test("a key is the operationId in camel case, or is made from the route, and the name is the original", () => {
  const ids = [
    "repos/list-for-org",
    "GetHTTPStatus",
    "delete",
    "2fa",
    "__proto__",
    "same",
    "same",
    undefined,
  ];
  const paths = ids.map((operationId, index) => [
    `/p${index}/{user-id}`,
    { get: { operationId, responses: NO_CONTENT } },
  ]);
  const { api } = importDocument({ paths: Object.fromEntries(paths) });
  expect(Object.keys(api)).toEqual([
    "reposListForOrg",
    "getHTTPStatus",
    "delete",
    "_2fa",
    "proto",
    "same",
    "same2",
    "getP7ByUserId",
  ]);
  expect(Object.values<any>(api).map(({ definition }) => definition.name)).toEqual(ids.with(6, "same2"));
});

describe("parameters", () => {
  test.for<[string, object, unknown, string]>([
    ["a list", { schema: strings }, ["a", "b"], "v=a&v=b"],
    ["a list with commas", { schema: strings, explode: false }, ["a", "b"], "v=a,b"],
    ["a list with pipes", { schema: strings, style: "pipeDelimited" }, ["a", "b"], "v=a|b"],
    ["an object", { schema: object({ a: integer }) }, { a: 1 }, "a=1"],
    [
      "a list in a deep object",
      { schema: object({ a: strings }), style: "deepObject" },
      { a: ["x"] },
      "v[a][]=x",
    ],
    ["a union", { schema: { anyOf: [object({ gt: integer }), integer] }, style: "deepObject" }, 5, "v=5"],
    ["a scalar with a list's style", { schema: integer, style: "pipeDelimited" }, 5, "v=5"],
  ])("%s is sent as the document says", async ([, parameter, v, sent]) => {
    const { api, lines } = importDocument(
      operation({ parameters: [{ name: "v", in: "query", ...parameter }] }),
    );
    const { client, requests } = await calling(api);
    await client.it({ v });
    expect([requests[0].url, lines]).toEqual([`/it?${sent}`, []]);
  });

  test("each has a key of its own, and the operation's win over the path's", async () => {
    const [id, page] = [
      { name: "id", schema: string },
      { name: "page[size]", in: "query" },
    ];
    const document: any = operation(
      {
        parameters: [
          { ...id, in: "query" },
          { ...page, schema: integer },
          { name: "X-Trace", in: "header", schema: string },
          { name: "Accept", in: "header" },
        ],
      },
      {},
      "get /it/{id}",
    );
    document.paths["/it/{id}"].parameters = [
      { ...id, in: "path" },
      { ...page, schema: { type: "boolean" } },
    ];
    const { api } = importDocument(document);
    const { client, requests } = await calling(api);
    await client.it({ id: "a", id2: "b", pageSize: 3, xTrace: "c" });
    expect(requests[0]).toMatchObject({ url: "/it/a?page[size]=3&id=b", headers: { "x-trace": "c" } });
    expect(api.it.definition.inputs).toHaveLength(4);
  });

  test("objects whose fields clash are written in brackets", async () => {
    const parameters = ["from", "to"].map((name) => ({
      name,
      in: "query",
      schema: object({ city: string }),
    }));
    const { api, lines } = importDocument(operation({ parameters }));
    const { client, requests } = await calling(api);
    await client.it({ from: { city: "a" }, to: { city: "b" } });
    expect([requests[0].url, lines.length]).toEqual(["/it?from[city]=a&to[city]=b", 2]);
  });

  test("one in JSON is plain text, and is listed", async () => {
    const parameters = [{ name: "v", in: "query", ...inJson(object({ a: integer })) }];
    const imported = importDocument(operation({ parameters }));
    const { client, requests } = await calling(imported.api);
    await client.it({ v: '{"a":1}' });
    expect(requests[0].url).toBe('/it?v={"a":1}');
    expect(messagesOf(imported)).toEqual([
      "Loosened: a parameter that can't be spelled as declared is plain text",
    ]);
  });
});

test.for<[string, object, string]>([
  ["/compare/{base}...{head}", { baseHead: "a...b" }, "/compare/a...b"],
  ["/files/{path+}", { path: ["a", "b"] }, "/files/a/b"],
  ["/jobs/{job id}:cancel", { jobId: "7" }, "/jobs/7:cancel"],
  ["/a%20b/", {}, "/a b/"],
  ["/search?kind=book#second", { kind: "book" }, "/search?kind=book"],
])("the path %s can be called", async ([path, input, url]) => {
  const { client, requests } = await calling(
    importDocument({ paths: { [path]: { get: { operationId: "it", responses: NO_CONTENT } } } }).api,
  );
  await client.it(Object.keys(input).length > 0 ? input : undefined);
  expect(requests[0].url).toBe(url);
});

test("of two operations on one route, the plain one is in api and the other in api2", () => {
  const get = (operationId) => ({ get: { operationId, responses: NO_CONTENT } });
  const { module, lines } = importDocument({ paths: { "/a?beta=true": get("beta"), "/a": get("plain") } });
  expect([module.api, module.api2].map(Object.keys)).toEqual([["plain"], ["beta"]]);
  expect(lines).toHaveLength(1);
});

test("what has no counterpart is listed with its place", () => {
  const { lines, operations, text } = importDocument({
    paths: {
      "/a": {
        trace: {},
        get: {
          requestBody: inJson(string),
          callbacks: { done: {} },
          responses: { 101: {}, 204: inJson(string) },
        },
        head: { requestBody: inJson(object({}, [], { additionalProperties: false })), responses: NO_CONTENT },
      },
      "/*": { get: {} },
    },
    webhooks: { added: {} },
  });
  expect(lines.toSorted()).toEqual([
    "Left out: a callback (#/paths/~1a/get/callbacks/done)",
    "Left out: a response with the status 101 (#/paths/~1a/get/responses/101)",
    "Left out: a webhook (#/webhooks/added)",
    "Left out: an operation whose path the library can't express (#/paths/~1*/get)",
    "Left out: an operation with the method TRACE (#/paths/~1a/trace)",
    "Left out: the body of a 204 response, which can't have one (#/paths/~1a/get/responses/204)",
    "Left out: the body of a GET request, which can't have one (#/paths/~1a/get/requestBody)",
  ]);
  expect(text.match(/\/\/ Left out/g)).toHaveLength(7);
  expect(operations).toEqual({ asked: 4, imported: 2 });
});

describe("bodies", () => {
  const sending = async (content, body, schemas = {}) => {
    const imported = importDocument(
      operation({ requestBody: { required: true, content } }, { components: { schemas } }),
    );
    const { client, requests } = await calling(imported.api);
    await client.it({ body });
    return { ...requests[0], messages: messagesOf(imported) };
  };

  test("a nested form is written in brackets", async () => {
    const form = {
      schema: object({ items: { type: "array", items: object({ price: integer }) } }),
      encoding: { items: { style: "deepObject" } },
    };
    const { text } = await sending({ "application/x-www-form-urlencoded": form }, { items: [{ price: 5 }] });
    expect(decodeURIComponent(text)).toBe("items[0][price]=5");
  });

  test("a binary field of a multipart body is a file", async () => {
    const Upload = object({ photos: { type: "array", items: { type: "string", format: "binary" } } });
    const { text } = await sending(
      { "multipart/form-data": { schema: ref("Upload") } },
      { photos: [new File(["abc"], "a.png")] },
      { Upload },
    );
    expect(text).toMatch(/name="photos"; filename="a.png".*abc/s);
  });

  test("XML is left out beside JSON, and is text by itself", async () => {
    const media = { schema: object({ a: string }) };
    expect(await sending({ "application/xml": media, "application/json": media }, { a: "b" })).toMatchObject({
      text: '{"a":"b"}',
      messages: ["Left out: a body in application/xml"],
    });
    expect(await sending({ "application/xml": media }, "<a/>")).toMatchObject({
      text: "<a/>",
      messages: ["Loosened: a body in application/xml is not parsed"],
    });
  });

  const piece = object({ delta: string });
  test.for<[string, object, object?]>([
    ["x-done", { schema: piece, "x-done": "[DONE]" }],
    ["a description", { schema: piece }, { description: "It ends with `data: [DONE]`." }],
    [
      "an itemSchema",
      { itemSchema: object({ data: { anyOf: [{ ...string, contentSchema: piece }, { const: "[DONE]" }] } }) },
    ],
  ])("JSON or events share a status, and %s tells the last event", async ([, events, more]) => {
    const content = { "application/json": { schema: object({ text: string }) }, "text/event-stream": events };
    const { api } = importDocument(operation({ responses: { 200: { content } }, ...more }));
    const answer = (type, body) => calling(api, { status: 200, headers: { "content-type": type }, body });
    expect((await (await answer("application/json", '{"text":"a"}')).client.it()).value).toEqual({
      text: "a",
    });
    const { client } = await answer("text/event-stream", 'data: {"delta":"a"}\n\ndata: [DONE]\n\n');
    const received: unknown[] = [];
    for await (const { data } of (await client.it()).value) received.push(data);
    expect(received).toEqual([{ delta: "a" }]);
  });
});

test("a response's headers come beside its body, and errors keep their statuses", async () => {
  const headers = {
    "X-Total-Count": { required: true, schema: integer },
    "Content-Type": { schema: string },
    "Transfer-Encoding": { schema: string },
  };
  const responses = { "2XX": { ...inJson(strings), headers }, 304: {}, "4xx": inJson(string), default: {} };
  const { api } = importDocument(operation({ responses }));
  const { client } = await calling(api, {
    status: 200,
    headers: { "x-total-count": "3", "content-type": "application/json" },
    body: "[]",
  });
  expect((await client.it()).value).toEqual({ body: [], xTotalCount: 3 });
  expect(api.it.definition.successes[0].slots.map(({ key }) => key)).toEqual(["body", "xTotalCount"]);
  expect(api.it.definition.errors.map(({ status }) => status)).toEqual([304, "4XX", "default"]);
});

describe("security", () => {
  const securitySchemes = {
    token: { type: "http", scheme: "bearer" },
    basic: { type: "http", scheme: "basic" },
    key: { type: "apiKey", in: "header", name: "X-Key" },
    session: { type: "apiKey", in: "cookie", name: "sid" },
    oauth: { type: "oauth2", flows: { clientCredentials: { tokenUrl: "/token", scopes: { read: "" } } } },
  };
  const secured = (security, more = {}) =>
    importDocument(operation({ security, ...more }, { components: { securitySchemes } }));

  test.for([
    [[{ token: [] }]],
    [[{ token: [] }, { basic: [] }]],
    [[{ key: [] }, {}]],
    [
      [
        { key: [], token: [] },
        { key: [], session: [] },
      ],
    ],
    [[{ oauth: ["read"] }, { key: [] }]],
  ])("%j is described again as it was", ([security]) => {
    const { api, module, lines } = secured(security);
    expect([toOpenApi(api, module.info).paths?.["/it"]?.post?.security, lines]).toEqual([security, []]);
  });

  test("combinations that the library can't express are left to the guard", () => {
    const imported = secured([{ key: [], token: [] }, { session: [] }]);
    expect(imported.api.it.definition.security.map(({ key, part }) => [key, part.required])).toEqual([
      ["key", false],
      ["token", false],
      ["session", false],
    ]);
    expect(messagesOf(imported)).toEqual([
      "Loosened: these combinations of credentials are left to the guard",
    ]);
  });

  test("a scheme that is not defined is not guessed, and doesn't open the endpoint", () => {
    const imported = secured([{ ghost: [] }, { token: [] }]);
    expect(imported.api.it.definition.security.map(({ key, part }) => [key, part.required])).toEqual([
      ["token", true],
    ]);
    expect(messagesOf(imported)).toEqual(['Left out: the security scheme "ghost", which is not defined']);
  });

  test("a parameter that repeats a credential is not asked for twice", () => {
    expect(
      secured([{ key: [] }], { parameters: [{ name: "x-key", in: "header" }] }).api.it.definition.inputs,
    ).toEqual([]);
  });
});

test("Swagger 2.0's bodies, forms, lists, schemes and base path are read", async () => {
  const ids = { name: "ids", in: "query", type: "array", items: integer };
  const { api, module, lines } = importDocument({
    swagger: "2.0",
    host: "example.com",
    basePath: "/v1",
    securityDefinitions: { user: { type: "basic" } },
    definitions: { Book: object({ title: { ...string, "x-nullable": true } }) },
    paths: {
      "/books": {
        put: {
          security: [{ user: [] }],
          parameters: [ids, { name: "book", in: "body", schema: { $ref: "#/definitions/Book" } }],
          responses: NO_CONTENT,
        },
        post: {
          parameters: [
            { ...ids, collectionFormat: "multi" },
            { name: "cover", in: "formData", type: "file", required: true },
          ],
          responses: NO_CONTENT,
        },
      },
    },
  });
  const { client, requests } = await calling(api);
  await client.putBooks(
    { ids: [1, 2], body: { title: null } },
    { security: { user: { username: "a", password: "b" } } },
  );
  await client.postBooks({ ids: [1, 2], body: { cover: new File(["abc"], "a.png") } });
  expect(requests).toMatchObject([
    { url: "/books?ids=1,2", text: '{"title":null}', headers: { authorization: "Basic YTpi" } },
    { url: "/books?ids=1&ids=2", text: expect.stringContaining('filename="a.png"') },
  ]);
  expect([module.info.servers, lines]).toEqual([["https://example.com/v1"], []]);
});

describe("a document of our own", () => {
  const imported = (it) => importDocument(toOpenApi({ it }, { title: "Test", version: "1" }));

  test("keeps its objectives", () => {
    const objective = { availability: 0.999, latency: { ms: 250, share: 0.99 } };
    const { api, lines } = imported(endpoint.get("/it").objective(objective));
    expect(api.it.definition.objective).toEqual(objective);
    expect(lines).toEqual([]);
  });

  test("gives z.int() back without the bounds that it implies", () => {
    const { text } = imported(
      endpoint.get("/it").out(json(z.object({ any: z.int(), some: z.int().min(1) }))),
    );
    expect(text).toContain("{ any: z.int(), some: z.int().min(1) }");
  });
});

test.each(["sell more books", { availability: 99.9 }, { owner: "sales" }, {}, [1], 5])(
  "the x-objective %j is left out, and listed",
  (objective) => {
    const result = importDocument(operation({ "x-objective": objective }));
    expect(result.api.it.definition.objective).toEqual({});
    expect(messagesOf(result)).toEqual(["Left out: an x-objective that .objective() doesn't take"]);
  },
);
