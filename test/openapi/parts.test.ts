import { auth, endpoint, header } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import { documentOf, int, operationOf, ref, withCode } from "./documents.js";
import { everyPart } from "./every-part.js";

const { paths, components } = documentOf(everyPart, { refusals: false });
const string = { type: "string" };
const binary = { type: "string", format: "binary" };
const listOf = (items) => ({ type: "array", items });
const withParameters = paths["/parameters/{id}/{rest}"].get;

test.for<[string, object]>([
  ["id", { in: "path", required: true, schema: int }],
  [
    "rest",
    {
      in: "path",
      required: true,
      description: expect.stringContaining("slashes"),
      schema: string,
      "x-multi-segment": true,
      "x-segments-schema": listOf(string),
    },
  ],
  ["tag", { in: "query", style: "form", explode: true, schema: listOf(string) }],
  [
    "spaced",
    {
      in: "query",
      required: true,
      style: "spaceDelimited",
      explode: false,
      schema: { ...listOf(int), minItems: 1 },
    },
  ],
  ["piped", { in: "query", style: "pipeDelimited", explode: false, schema: listOf(int) }],
  [
    "colour",
    {
      in: "query",
      required: true,
      style: "form",
      explode: false,
      schema: { type: "object", properties: { R: int, G: int }, required: ["R", "G"] },
    },
  ],
  [
    "filter",
    {
      in: "query",
      style: "deepObject",
      explode: true,
      schema: { type: "object", properties: { by: string } },
    },
  ],
  ["x-languages", { in: "header", style: "simple", explode: false, schema: listOf(string) }],
  [
    "session",
    { in: "cookie", required: true, description: "From signing in.", deprecated: true, schema: string },
  ],
])("the parameter %s", ([name, expected]) => {
  expect(withParameters.parameters.find((parameter) => parameter.name === name)).toEqual({
    name,
    ...expected,
  });
});

test("a redirect has its Location and its cookies", () => {
  expect(withParameters.responses).toEqual({
    303: {
      description: "See Other",
      headers: {
        location: { required: true, schema: string },
        "Set-Cookie": {
          description: expect.stringContaining("`session`"),
          required: true,
          schema: string,
          "x-cookies": { session: { required: true, schema: int } },
        },
      },
    },
  });
});

const authors = {
  "application/json": { schema: ref("Author") },
  "application/xml": { schema: ref("Author") },
};

test.for<[string, object, object?]>([
  ["/text", { "text/plain": { schema: int } }, { "text/csv; header=present": { schema: string } }],
  ["/bytes", { "image/*": { schema: binary } }, { "application/octet-stream": { schema: binary } }],
  ["/file", { "*/*": { schema: binary } }, { "application/pdf": { schema: binary } }],
  ["/negotiated", authors, authors],
  [
    "/streams",
    { "application/x-ndjson": { schema: string, "x-item-schema": ref("Author") } },
    { "text/event-stream": { schema: string, "x-item-schema": { type: "string", format: "date-time" } } },
  ],
  [
    "/form",
    {
      "application/x-www-form-urlencoded": {
        schema: { type: "object", properties: { age: int, author: ref("Author") }, required: ["author"] },
        encoding: { author: { contentType: "application/json" } },
      },
    },
  ],
  [
    "/multipart",
    {
      "multipart/form-data": {
        schema: {
          type: "object",
          properties: { cover: { ...binary, maxLength: 100 }, pages: listOf(binary) },
          required: ["cover"],
        },
        encoding: { cover: { contentType: "image/png, image/jpeg" } },
      },
    },
  ],
])("the bodies of %s", ([path, request, response]) => {
  expect(paths[path].post.requestBody).toEqual({ required: true, content: request });
  expect(paths[path].post.responses[200]?.content).toEqual(response);
});

test("an optional body is not required", () => {
  expect(Object.keys(paths["/json"].post.requestBody)).toEqual(["content"]);
});

test("a file's name is a header both ways", () => {
  const { parameters, responses } = paths["/file"].post;
  expect(parameters).toMatchObject([{ name: "Content-Disposition", in: "header" }]);
  expect(Object.keys(responses[200].headers)).toEqual(["Content-Disposition"]);
});

test("no answer to HEAD has content", () => {
  const { responses } = operationOf(everyPart.head);
  expect(Object.values<any>(responses).map(({ content, $ref }) => content ?? $ref)).toEqual(
    Array(4).fill(undefined),
  );
});

test("a WebSocket is a 101 with its messages", () => {
  expect(paths["/socket"].get).toEqual({
    operationId: "socket",
    security: [],
    responses: { 101: { description: "Switching Protocols" } },
    "x-websocket": { client: string, server: ref("Author") },
  });
});

test("each credential is a scheme under its key", () => {
  expect(components.securitySchemes).toEqual({
    jwt: { type: "http", scheme: "bearer", bearerFormat: "JWT", description: "From /sign-in." },
    password: { type: "http", scheme: "basic" },
    own: { type: "http", scheme: "token" },
    oauth: {
      type: "oauth2",
      flows: {
        authorizationCode: {
          authorizationUrl: "/authorize",
          tokenUrl: "/token",
          scopes: { read: "Read books" },
        },
      },
    },
    oidc: { type: "openIdConnect", openIdConnectUrl: "/.well-known/openid-configuration" },
    headerKey: { type: "apiKey", in: "header", name: "x-key" },
    queryKey: { type: "apiKey", in: "query", name: "queryKey" },
    cookieKey: { type: "apiKey", in: "cookie", name: "key" },
  });
});

test("each way to sign in is a requirement, with scopes where the scheme has them", () => {
  const ways = [{ jwt: ["read"] }, { password: [] }, { own: [] }, { oauth: ["read"] }, { oidc: ["read"] }];
  expect(paths["/secured"].get.security).toEqual(ways.map((way) => ({ ...way, headerKey: [] })));
  expect(paths["/keyed"].get.security).toEqual([{ queryKey: [], cookieKey: [] }, { queryKey: [] }]);
  expect(operationOf(endpoint.securityIn({ token: auth.bearer().optional() }).get("/")).security).toEqual([
    { token: [] },
    {},
  ]);
});

test.for<[string, any, string, RegExp]>([
  [
    "a flow without its URL",
    { o: auth.oauth2({ flows: { password: { scopes: {} } } }) },
    "INVALID_PART",
    /password flow .* tokenUrl/,
  ],
  [
    "keys that OpenAPI can't tell apart",
    { "a b": auth.bearer(), a_b: auth.apiKey(header("k", z.string())) },
    "DUPLICATE_SCHEME",
    /"a b" and "a_b"/,
  ],
])("%s is an error", ([, credentials, code, message]) => {
  expect(() => documentOf(endpoint.securityIn(credentials).get("/"))).toThrow(withCode(code, message));
});
