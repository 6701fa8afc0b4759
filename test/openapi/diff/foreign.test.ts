import { auth, endpoint, int64, json, ndjson, query, sse } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { documentOf } from "../documents.js";
import { json as content, document, giving, lines, object, ref, taking } from "./documents.js";

// Two documents of one API differ in spelling when different tools wrote them.

const [string, integer] = [{ type: "string" }, { type: "integer" }];
const takes = (schema) => documentOf(endpoint.post("/x").in({ value: json(schema.optional()) }));
const requestOf = (schema) => {
  const { requestBody } = takes(schema).paths["/x"].post;
  return requestBody.content["application/json"].schema;
};

test.for<[string, object, any]>([
  ["a plain integer", integer, z.int()],
  ["an int64", { ...integer, format: "int64" }, z.int()],
  ["an int64 that is taken whole", { ...integer, format: "int64" }, int64()],
  ["an integer with one bound", { ...integer, minimum: 0 }, z.int().min(0)],
  ["an integer with the bounds of 64 bits", { ...integer, minimum: -(2 ** 63), maximum: 2 ** 63 }, z.int()],
  ["a time in seconds", { ...integer, format: "unix-time" }, z.int()],
  ["an int32", { ...integer, format: "int32" }, z.int32()],
  ["a double", { type: "number", format: "double" }, z.number()],
  ["a date and time", { ...string, format: "date-time" }, z.iso.datetime({ offset: true })],
  ["a duration", { ...string, format: "duration" }, z.iso.duration()],
  ["a host name", { ...string, format: "hostname" }, z.hostname()],
  ["a string that is nullable in 3.1", { ...string, nullable: true }, z.string().nullable()],
])("%s is the same as its zod schema", ([, theirs, schema]) => {
  for (const wrap of [taking, giving]) {
    expect(lines(wrap(theirs), wrap(requestOf(schema)))).toEqual([]);
    expect(lines(wrap(requestOf(schema)), wrap(theirs))).toEqual([]);
  }
});

test.for<[object, any, string]>([
  [
    { ...integer, maximum: 1e18 },
    z.int(),
    "changed its maximum from 1000000000000000000 to 9007199254740991",
  ],
  [integer, z.int().max(2 ** 40), "now has the maximum 1099511627776"],
  [integer, z.int32(), "now has the format int32"],
])("a bound that someone chose still counts: %j", ([theirs, schema, change]) => {
  expect(lines(taking(theirs), taking(requestOf(schema)))).toContain(`! the request body ${change}`);
});

test("an int64() that becomes a z.int() breaks those who send large ids", () => {
  expect(lines(takes(int64()), takes(z.int()))).toContainEqual(
    expect.stringMatching(/^! .* maximum .* 9007199254740991$/),
  );
});

const nullable = { type: ["string", "null"] };
const list = (items, more = {}) => ({ type: "array", items, ...more });
const sending = (type, media) => ({ requestBody: { content: { [type]: media } } });
const answering = (type, media) => ({ responses: { 200: { content: { [type]: media } } } });
const asking = (schema, more = {}) => ({ parameters: [{ name: "q", in: "query", schema, ...more }] });
const inForm = (a, encoding = {}) =>
  sending("multipart/form-data", { schema: object({ a }, ["a"]), encoding });
const inJson = (schema) => sending("application/json", { schema });
const post = (operation) => document({ "/x": { post: operation } }, { schemas: { A: object({}) } });

// biome-ignore format: a table
test.for<[string, object, object]>([
  ["null in a parameter", asking(list(nullable)), asking(list(string))],
  ["null in a form's field", inForm(nullable), inForm(string)],
  ["null deep in brackets", ...[nullable, string].map((b) => inForm(object({ b }), { a: { style: "deepObject" } })) as [object, object]],
  ["a required list with an item", asking(list(string), { required: true, explode: false }), asking(list(string, { minItems: 1 }), { required: true, explode: false })],
  ["a required field with an item", inForm(list(string)), inForm(list(string, { minItems: 1 }))],
  ["the style of a scalar field", inForm(string, { a: { style: "deepObject" } }), inForm(string)],
  ["a format on listed values", inJson({ ...integer, format: "int32", enum: [1, 2] }), inJson({ enum: [1, 2] })],
  ["an XML name outside XML", inJson({ ...string, xml: { name: "a" } }), inJson(string)],
  ["nullable as a part of allOf", inJson({ allOf: [ref("A"), { nullable: true }] }), inJson({ anyOf: [ref("A"), { type: "null" }] })],
  ["a discriminator on a list", inJson(list(string, { discriminator: { propertyName: "a" } })), inJson(list(string))],
  ["an event's schema", answering("text/event-stream", { schema: ref("A") }), answering("text/event-stream", { schema: string, "x-item-schema": ref("A") })],
  ["lines as a list", answering("application/x-ndjson", { schema: list(ref("A")) }), answering("application/x-ndjson", { itemSchema: ref("A") })],
  ["any text as bytes", answering("application/x-ndjson", { schema: string }), answering("application/x-ndjson", { schema: { ...string, format: "binary" } })],
])("%s is no change", ([, one, other]) => {
  expect([...lines(post(one), post(other)), ...lines(post(other), post(one))]).toEqual([]);
});

test("null counts in a form's field that holds JSON, and an XML name in XML", () => {
  expect(lines(post(inForm(object({ b: nullable }))), post(inForm(object({ b: string }))))).toEqual([
    "! a.b in the request body no longer allows null",
  ]);
  const named = (name) => post(sending("application/xml", { schema: { ...string, xml: { name } } }));
  expect(lines(named("a"), named("b"))).toEqual([
    '! the request body changed its XML form from {"name":"a"} to {"name":"b"}',
  ]);
});

describe("the server's own refusals", () => {
  const Message = z.object({ message: z.string() }).meta({ id: "Message" });
  const base = endpoint.securityIn({ token: auth.bearer() }).in({ n: query(z.int()) });
  const add = base.post("/x").in({ body: json(Message) });

  test.for<[string, any, object?]>([
    ["alone", add.out(json(Message))],
    ["of HEAD", base.head("/x")],
    ["beside declared errors", add.errorOut(400, json(Message)).errorOut(401)],
    ["within a range", add.errorOut("4XX", json(Message)).errorOut("default")],
    ["in an error's media type", add.errorOut(400, json(Message, { mediaType: "application/problem+json" }))],
    ["in the user's format", add.errorOut(400, json(z.string())), { body: json(Message) }],
    ["under other statuses", add, { statuses: { 400: 422 } }],
  ])("are no change %s", ([, api, refusals]) => {
    for (const openapi of ["3.0", "3.1"]) {
      const [silent, listed] = [false, refusals].map((each) => documentOf(api, { openapi, refusals: each }));
      expect([...lines(silent, listed), ...lines(listed, silent)]).toEqual([]);
    }
  });

  test("are compared where both versions list them", () => {
    expect(lines(documentOf(add), documentOf(add, { refusals: { body: json(Message) } }))).toContain(
      "! the 400 response is no longer available as application/problem+json",
    );
  });

  test("don't hide a change to the error beside them", () => {
    const before = documentOf(add.errorOut(400, json(z.string())), { refusals: false });
    expect(lines(before, documentOf(add.errorOut(400, json(z.boolean()))))).toEqual([
      "! the 400 response changed its type from string to boolean",
    ]);
  });
});

test.for<[string, object]>([
  ["declares other fields", object({ name: string })],
  ["takes any object", { type: "object" }],
  ["takes anything", {}],
  ["has the new type", object({ id: integer, name: string })],
])("a changed type breaks though another branch %s", ([, other]) => {
  const [before, after] = [string, integer].map((id) => ({ anyOf: [object({ id }, ["id"]), other] }));
  expect(lines(giving(before), giving(after))).toContain(
    "! id in the 200 response changed its type from string to integer",
  );
  expect(lines(taking(after), taking(before))).toContain(
    "! id in the request body changed its type from integer to string",
  );
});

test("a changed type breaks in a branch that also gains a field", () => {
  const union = (fields) => giving({ anyOf: [ref("A"), object({ name: string })] }, { A: object(fields) });
  expect(lines(union({ id: string }), union({ id: integer, more: string }))).toContain(
    "! id in the 200 response changed its type from string to integer",
  );
});

test.for([ndjson, sse, (schema) => sse(schema, { done: "[DONE]" })])(
  "a stream is the same in 3.1 and 3.2, and its items are compared",
  (stream) => {
    const of = (item, openapi) => documentOf(endpoint.get("/x").out(stream(item)), { openapi });
    expect(lines(of(z.string(), "3.1"), of(z.string(), "3.2"))).toEqual([]);
    expect(lines(of(z.string(), "3.2"), of(z.string().nullable(), "3.2"))).toEqual([
      "! each item of the 200 response now allows null",
    ]);
  },
);

test.for(["3.1", "3.2"])("another last event breaks, in %s", (openapi) => {
  const of = (options) => documentOf(endpoint.get("/x").out(sse(z.string(), options)), { openapi });
  expect(lines(of({ done: "[DONE]" }), of({}))).toEqual([
    "! the 200 response changed its last event from [DONE] to none",
  ]);
});

test("the other methods of 3.2 are operations too", () => {
  const copying = (schema) => ({
    ...taking(string),
    paths: { "/x": { additionalOperations: { COPY: { requestBody: content(schema) } } } },
  });
  expect(lines(copying(string), copying(integer))).toEqual([
    "! the request body changed its type from string to integer",
  ]);
});
