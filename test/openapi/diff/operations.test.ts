import { expect, test } from "vitest";
import { diffOpenApi } from "../../../src/openapi/diff/index.js";
import { document, giving, json, lines, object, ref, taking } from "./documents.js";

const string = { type: "string" };
const nullable = { type: ["string", "null"] };
const binary = { type: "string", format: "binary" };
const strings = { type: "array", items: string };
const securitySchemes = {
  bearer: { type: "http", scheme: "bearer" },
  token: { type: "http", scheme: "Bearer", bearerFormat: "JWT" },
  key: { type: "apiKey", in: "header", name: "X-Key" },
};

const only = (operation) => document({ "/x": { post: operation } }, { securitySchemes });
const parameter = (more) => ({ parameters: [{ name: "q", in: "query", schema: string, ...more }] });
const accepts = (content) => ({ requestBody: { content } });
const answers = (responses) => ({ responses });
const header = (name, more = {}) => answers({ 200: { headers: { [name]: { schema: string, ...more } } } });
const stream = (schema) => ({ content: { "application/x-ndjson": { "x-item-schema": schema } } });
const socket = (client, server) => ({ "x-websocket": { client, server } });
const needs = (...security) => ({ security });
const form = (encoding) => accepts({ "multipart/form-data": { schema: object({ a: strings }), encoding } });
const callback = (schema) => ({
  callbacks: { done: { "{$request.body#/url}": { post: { requestBody: json(schema) } } } },
});
const problem = { content: { "application/problem+json": {} } };

test.for<[string, object, object, string[]]>([
  ["a new optional parameter", {}, parameter({}), ["the query parameter q was added"]],
  [
    "a new required parameter",
    {},
    parameter({ required: true }),
    ["! the query parameter q was added and is required"],
  ],
  ["a removed parameter", parameter({ required: true }), {}, ["the query parameter q was removed"]],
  [
    "a header in other case",
    parameter({ in: "header", name: "X-A" }),
    parameter({ in: "header", name: "x-a" }),
    [],
  ],
  [
    "a cookie in other case",
    parameter({ in: "cookie" }),
    parameter({ in: "cookie", name: "Q", required: true }),
    ["the cookie q was removed", "! the cookie Q was added and is required"],
  ],
  [
    "a style spelled out",
    parameter({ schema: strings }),
    parameter({ schema: strings, style: "form", explode: true }),
    [],
  ],
  ["explode on a scalar", parameter({}), parameter({ explode: false }), []],
  [
    "explode on an array",
    parameter({ schema: strings }),
    parameter({ schema: strings, explode: false }),
    ["! the query parameter q changed its style from form (exploded) to form"],
  ],
  [
    "a parameter as JSON",
    parameter({}),
    parameter({ schema: undefined, ...json(string) }),
    ["! the query parameter q changed its style from form to application/json"],
  ],
  [
    "no more empty values",
    parameter({ allowEmptyValue: true }),
    parameter({}),
    ["! the query parameter q no longer allows an empty value"],
  ],
  [
    "a new required body",
    {},
    { requestBody: { ...json(string), required: true } },
    ["! the request body was added and is required"],
  ],
  ["a removed body", { requestBody: json(string) }, {}, ["! the request body was removed"]],
  [
    "a media type in other case",
    accepts({ "Text/Plain; charset=UTF-8": {} }),
    accepts({ "text/plain": {} }),
    [],
  ],
  [
    "a wider media range",
    accepts({ "image/png": {} }),
    accepts({ "image/*": {} }),
    ["the request body is no longer available as image/png", "the request body is now available as image/*"],
  ],
  [
    "a narrower media range",
    accepts({ "image/*": {} }),
    accepts({ "image/png": {} }),
    [
      "! the request body is no longer available as image/*",
      "the request body is now available as image/png",
    ],
  ],
  ["bytes without a schema", accepts({ "image/png": { schema: binary } }), accepts({ "image/png": {} }), []],
  [
    "a change in one media type",
    accepts({ "a/a": { schema: nullable }, "a/b": { schema: nullable } }),
    accepts({ "a/a": { schema: nullable }, "a/b": { schema: string } }),
    ["! the request body no longer allows null (a/b)"],
  ],
  [
    "a form field's style",
    form({}),
    form({ a: { explode: false } }),
    ["! a in the request body changed its style from form (exploded) to form"],
  ],
  [
    "a part's media types",
    form({ a: { contentType: "a/a, a/b" } }),
    form({ a: { contentType: "a/a" } }),
    ["! a in the request body changed its media type from a/a, a/b to a/a"],
  ],
  [
    "a part's first media type",
    form({}),
    form({ a: { contentType: "image/png" } }),
    ["! a in the request body changed its media type from */* to image/png"],
  ],
  ["a part's usual media type spelled out", form({}), form({ a: { contentType: "text/plain" } }), []],
  ["a new error", answers({ 200: {} }), answers({ 200: {}, 409: {} }), ["! the 409 response was added"]],
  [
    "a new error within a range",
    answers({ "4XX": {} }),
    answers({ "4xx": {}, 409: {} }),
    ["the 409 response was added"],
  ],
  [
    "a new error unlike the default",
    answers({ default: json(string) }),
    answers({ default: json(string), 409: json(nullable) }),
    ["the 409 response was added", "! the 409 response now allows null"],
  ],
  [
    "a new refusal of bad requests",
    answers({ 200: {} }),
    answers({ 200: {}, 400: problem }),
    ["the 400 response was added"],
  ],
  [
    "a new success",
    answers({ 200: {}, default: {} }),
    answers({ 200: {}, 202: {}, default: {} }),
    ["! the 202 response was added"],
  ],
  ["a removed error", answers({ 200: {}, 404: {} }), answers({ 200: {} }), ["the 404 response was removed"]],
  [
    "one success of two removed",
    answers({ 200: {}, 204: {} }),
    answers({ 200: {} }),
    ["the 204 response was removed"],
  ],
  [
    "another success",
    answers({ 200: {} }),
    answers({ 201: {} }),
    ["! the 200 response was removed", "! the 201 response was added"],
  ],
  [
    "a response that loses its body",
    answers({ 200: json(string) }),
    answers({ 200: {} }),
    ["! the 200 response is no longer available as application/json"],
  ],
  ["a response header in other case", header("ETag"), header("etag"), []],
  [
    "a response header made optional",
    header("a", { required: true }),
    header("a"),
    ["! the header a of the 200 response is now optional"],
  ],
  [
    "another response header",
    header("a", { required: true }),
    header("b", { required: true }),
    [
      "! the header a of the 200 response was removed",
      "the header b of the 200 response was added and is required",
    ],
  ],
  [
    "wider items sent",
    { requestBody: stream(string) },
    { requestBody: stream(nullable) },
    ["each item of the request body now allows null"],
  ],
  [
    "wider items received",
    answers({ 200: stream(string) }),
    answers({ 200: stream(nullable) }),
    ["! each item of the 200 response now allows null"],
  ],
  [
    "wider messages",
    socket(string, string),
    socket(nullable, nullable),
    ["each message from the client now allows null", "! each message from the server now allows null"],
  ],
  [
    "narrower messages",
    socket(nullable, nullable),
    socket(string, string),
    [
      "! each message from the client no longer allows null",
      "each message from the server no longer allows null",
    ],
  ],
  ["no more WebSocket", socket(string, string), {}, ["! the operation is no longer a WebSocket"]],
  [
    "a wider callback",
    callback(string),
    callback(nullable),
    ["! in the callback POST {$request.body#/url}, the request body now allows null"],
  ],
  ["the same undefined scheme", needs({ gone: [] }), needs({ gone: [] }), []],
  [
    "another undefined scheme",
    needs({ gone: [] }),
    needs({ lost: [] }),
    ['! the credentials needed changed from the undefined scheme "gone" to the undefined scheme "lost"'],
  ],
  [
    "a body that can hold nothing",
    { requestBody: json({ type: "object", properties: {}, additionalProperties: false }) },
    {},
    [],
  ],
  [
    "a required list that is said to have an item",
    parameter({ required: true, schema: strings }),
    parameter({ required: true, schema: { ...strings, minItems: 1 } }),
    [],
  ],
  ["a renamed scheme", needs({ bearer: [] }), needs({ token: [] }), []],
  [
    "new security",
    {},
    needs({ bearer: [] }),
    ["! the credentials needed changed from none to bearer authorization"],
  ],
  ["optional security", {}, needs({}, { bearer: [] }), []],
  [
    "no more security",
    needs({ bearer: [] }),
    needs(),
    ["the credentials needed changed from bearer authorization to none"],
  ],
  [
    "a second credential",
    needs({ bearer: [] }),
    needs({ bearer: [], key: [] }),
    [
      "! the credentials needed changed from bearer authorization to bearer authorization and an API key in the header x-key",
    ],
  ],
  [
    "a second way in",
    needs({ bearer: [] }),
    needs({ key: [] }, { bearer: [] }),
    [
      "the credentials needed changed from bearer authorization to an API key in the header x-key or bearer authorization",
    ],
  ],
  ["a host named", {}, { servers: [{ url: "https://api.test/" }] }, []],
  [
    "another base path",
    { servers: [{ url: "/v1" }] },
    { servers: [{ url: "/{v}", variables: { v: { default: "v2" } } }] },
    ["! the operation is no longer served at /v1", "the operation is now served at /v2"],
  ],
  ["deprecation", {}, { deprecated: true }, ["the operation is now deprecated"]],
])("%s", ([, before, after, expected]) => {
  expect(lines(only(before), only(after))).toEqual(expected);
});

test("a scheme that gets its definition is no change", () => {
  const undefinedScheme = document({ "/x": { post: needs({ bearer: [] }) } });
  expect(lines(undefinedScheme, only(needs({ bearer: [] })))).toEqual([]);
});

const served = (url, ...paths) => ({
  ...document(Object.fromEntries(paths.map((path) => [path, { get: { operationId: path.at(-1) } }]))),
  servers: url && [{ url }],
});

test.for<[string, object, object, string[]]>([
  ["into the paths", served("https://a.test/v1", "/a"), served("https://a.test", "/v1/a"), []],
  ["out of the paths", served(undefined, "/v1/a"), served("/v1/", "/a"), []],
  [
    "into the paths, on another host",
    served("https://a.test/v1", "/a"),
    served("https://b.test", "/v1/a"),
    [
      "! the operation is no longer served at https://a.test/v1",
      "the operation is now served at https://b.test",
    ],
  ],
  [
    "into one path, while another takes its old name",
    served("/v1", "/a"),
    served(undefined, "/a", "/v1/a"),
    ["the operation was added"],
  ],
  [
    "nowhere",
    served("https://a.test/v1", "/a"),
    served(undefined, "/a"),
    ["! the operation is no longer served at https://a.test/v1", "the operation is now served at /"],
  ],
])("a base path that moves %s", ([, before, after, expected]) => {
  expect(lines(before, after)).toEqual(expected);
});

test("a wider webhook breaks its receivers", () => {
  const sending = (schema) => ({
    ...document({}),
    webhooks: { sold: { post: { requestBody: json(schema) } } },
  });
  expect(diffOpenApi(sending(string), sending(nullable))).toEqual([
    { breaking: true, operation: "POST webhook sold", message: "the request body now allows null" },
  ]);
});

test("captures are matched by their place, not their names", () => {
  const at = (path, first, second) =>
    document({
      [path]: {
        parameters: [{ name: first, in: "path", schema: string }],
        get: { parameters: [{ name: second, in: "path", schema: { type: "integer" } }] },
      },
    });
  expect(lines(at("/{a}/{b}", "a", "b"), at("/{b}/{a}", "b", "a"))).toEqual([]);
  expect(lines(at("/{a}/{b}", "a", "b"), at("/{b}/{a}", "a", "b"))).toEqual([
    "! the path parameter b changed its type from string to integer",
    "! the path parameter a changed its type from integer to string",
  ]);
});

test("every kind of component is followed", () => {
  const referring = (schema) =>
    document(
      { "/x": ref("X", "pathItems") },
      {
        pathItems: {
          X: {
            post: {
              parameters: [ref("Q", "parameters")],
              requestBody: ref("B", "requestBodies"),
              responses: { 200: ref("R", "responses") },
            },
          },
        },
        parameters: { Q: { name: "q", in: "query", schema: ref("a~1b%20c") } },
        requestBodies: { B: json({ $ref: "#anchor" }) },
        responses: { R: { headers: { h: ref("H", "headers") } } },
        headers: { H: { schema: { $ref: "#/components/parameters/Q/schema" } } },
        schemas: { "a/b c": { ...schema, $anchor: "anchor" } },
      },
    );
  expect(lines(referring(string), referring({ ...string, maxLength: 5 }))).toEqual([
    "! the query parameter q now has the maximum length 5",
    "! the request body now has the maximum length 5",
    "the header h of the 200 response now has the maximum length 5",
  ]);
});

test.for<[string, (target) => unknown]>([
  ["schema", (target) => giving(object({ a: target }))],
  ["parameter", (target) => only({ parameters: [target] })],
  ["request body", (target) => only({ requestBody: target })],
  ["response", (target) => only(answers({ 200: target }))],
  ["header", (target) => only(answers({ 200: { headers: { a: target } } }))],
  ["path item", (target) => document({ "/x": target })],
  [
    "security scheme",
    (target) => document({ "/x": { get: needs({ a: [] }) } }, { securitySchemes: { a: target } }),
  ],
])("a %s in another document is reported, and breaks if the reference changed", ([, using]) => {
  const [file, host] = [using({ $ref: "./a.yaml" }), using({ $ref: "https://schemas.invalid/b.json" })];
  expect(lines(file, file)).toEqual([
    expect.stringMatching(/^[^!].* refers to \.\/a\.yaml, which is outside the document/),
  ]);
  expect(lines(file, host)).toContainEqual(
    expect.stringMatching(/^! .*https:\/\/schemas\.invalid\/b\.json.* never read/),
  );
});

test('a "$ref" in an example, or as a field\'s name, is no reference', () => {
  const tricky = giving(object({ $ref: string }, [], { example: { $ref: "#/nowhere" } }));
  expect(lines(tricky, tricky)).toEqual([]);
});

const schemaPlace = "#/paths//x/post/requestBody/content/application/json/schema";

test.for<[string, unknown]>([
  ["it is not an OpenAPI document, which is an object", null],
  ['it is not an OpenAPI document: it has no "openapi" field', {}],
  ["it is Swagger 2; convert it to OpenAPI 3", { swagger: "2.0" }],
  ['"openapi" must be a string such as "3.1.0", but is 3.1', { openapi: 3.1 }],
  ['it has no "paths"', { openapi: "3.0.3" }],
  ["#/paths must be an object", document([])],
  ["#/paths//x/post must be an object", only(null)],
  ["#/paths//x/post/parameters must be a list", only({ parameters: {} })],
  ["#/paths//x/post/parameters/0/name is missing", only({ parameters: [{ in: "query" }] })],
  [`${schemaPlace} refers to #/components/schemas/Gone, which does not exist`, taking(ref("Gone"))],
  [
    "#/components/schemas/B is a $ref that leads back to itself",
    taking(string, { A: ref("B"), B: ref("A") }),
  ],
  [`${schemaPlace} has the unknown type "text"`, taking({ type: "text" })],
  [`${schemaPlace}/maximum must be a number`, taking({ maximum: "5" })],
])("a broken document: %s", ([cause, broken]: any) => {
  expect(() => diffOpenApi(taking(string), broken)).toThrow(
    expect.objectContaining({
      name: "TapirError",
      code: "INVALID_DOCUMENT",
      message: `the new document: ${cause}`,
    }),
  );
});
