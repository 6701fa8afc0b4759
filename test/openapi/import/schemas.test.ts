import { ok } from "tapir-ts";
import { toOpenApi } from "tapir-ts/openapi";
import { implement } from "tapir-ts/server";
import { rawRequest, testClient } from "tapir-ts/testing";
import { describe, expect, test } from "vitest";
import { importDocument, inJson, ref } from "./modules.js";
import { AWKWARD_NAMES, awkwardNames, COMPONENTS, echoing, object, SCHEMAS } from "./samples.js";

const [string, integer] = [{ type: "string" }, { type: "integer" }];

const serving = (api, logic = ({ body }) => body): any =>
  testClient(api, implement(api, { echo: (input) => ok(logic(input)) }));

async function post(client, body) {
  const response = await rawRequest(client, "/echo", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  return { status: response.status, text: await response.text() };
}

test.for(SCHEMAS)(
  "%s takes what the document does, and loses nothing either way",
  async ([, schema, fitting, others]) => {
    const { api, lines } = importDocument(echoing(schema, COMPONENTS));
    expect(lines).toEqual([]);
    await using client = serving(api);
    for (const body of fitting) expect((await client.echo({ body })).value).toEqual(body);
    for (const body of others)
      expect([body, (await post(client, JSON.stringify(body))).status]).toEqual([body, 400]);
  },
);

test.for<[string, unknown, unknown]>([
  ['Loosened: "not" is not checked', { type: "string", not: { const: "a" } }, "a"],
  [
    'Loosened: "if" is not checked',
    object({ a: string }, [], { if: {}, else: { properties: { b: string } } }),
    { a: "", b: "" },
  ],
  [
    "Loosened: a pattern that JavaScript can't read is not checked",
    { type: "string", pattern: "\\A[a-z]+\\z" },
    "a",
  ],
  ['Loosened: "type" is malformed, and is not checked', { type: "int" }, 1],
  [
    'Loosened: an "enum" whose values are not of its type is not checked',
    { type: "string", enum: [1, 2] },
    "1",
  ],
  ['Loosened: an "enum" of objects, lists or numbers past 2^53 is not checked', { enum: [[1]] }, [1]],
  ["Loosened: a schema that contradicts itself takes any value", { allOf: [string, integer] }, 1],
  [
    'Loosened: a value may fit more than one option of "oneOf"',
    { oneOf: [object({ a: string }), object({ b: string })] },
    { a: "", b: "" },
  ],
  [
    'Loosened: "patternProperties" is not checked',
    object({ a: string }, [], { patternProperties: { "^x": string } }),
    { x: "" },
  ],
  [
    'Assumed: a schema with no "type" has the type that its keywords are for',
    { properties: { a: string } },
    { a: "" },
  ],
])("%s, in the summary and in a comment", async ([message, schema, body]) => {
  const { api, lines, text, summary } = importDocument(echoing(ref("It"), { It: schema }));
  expect(lines).toEqual([`${message} (#/components/schemas/It)`]);
  expect(summary.slice(0, 2)).toEqual([`${message} (1)`, "  #/components/schemas/It"]);
  expect(text.replace(/(?<!\n)\n\/\/ /g, " ")).toContain(`// ${lines[0]}\nexport const It `);
  await using client = serving(api);
  expect((await client.echo({ body })).value).toEqual(body);
});

test("a union that is its own option takes any value, and doesn't loop", () => {
  const { module, lines } = importDocument(
    echoing(ref("A"), { A: { anyOf: [string, ref("B")] }, B: { anyOf: [integer, ref("A")] } }),
  );
  expect(module.A.parse(true)).toBe(true);
  expect(lines).toContain(
    "Loosened: a schema that is its own option takes any value (#/components/schemas/A)",
  );
});

test("before 3.1, the keywords beside a $ref limit nothing", () => {
  const schemas = { Word: string, Short: { ...ref("Word"), maxLength: 1 } };
  const takesTwo = (openapi) =>
    importDocument({ openapi, components: { schemas } }).module.Short.safeParse("ab").success;
  expect(["3.0.3", "3.1.0"].map(takesTwo)).toEqual([true, false]);
});

describe("a discriminator", () => {
  const Pet = object({ kind: string }, ["kind"]);
  const pets = {
    Cat: { allOf: [ref("Pet"), object({ lives: integer })] },
    Dog: { allOf: [ref("Pet"), object({ bark: string })] },
  };

  test("gives each option its tags, from the mapping or else from its name", () => {
    const mapping = { cat: "#/components/schemas/Cat", kitten: "Cat" };
    const Any = { oneOf: [ref("Cat"), ref("Dog")], discriminator: { propertyName: "kind", mapping } };
    const { module, text, lines } = importDocument({ components: { schemas: { Pet, ...pets, Any } } });
    const values = [
      { kind: "kitten", lives: 9 },
      { kind: "Dog" },
      { kind: "cat", lives: "9" },
      { kind: "Cat" },
    ];
    expect(values.map((value) => module.Any.safeParse(value).success)).toEqual([true, true, false, false]);
    expect(text).toContain('z.object({ ...Cat.shape, kind: z.enum(["cat", "kitten"]) })');
    expect(lines).toEqual([]);
  });

  test("on a parent keeps the fields of its children", async () => {
    const { api } = importDocument(
      echoing(ref("Pet"), { Pet: { ...Pet, discriminator: { propertyName: "kind" } }, ...pets }),
    );
    await using client = serving(api);
    expect((await client.echo({ body: { kind: "Cat", lives: 9 } })).value).toEqual({ kind: "Cat", lives: 9 });
  });
});

test("a request has no readOnly field and gets its defaults, and a response has no writeOnly field", async () => {
  const fields = {
    id: { ...integer, readOnly: true },
    password: { ...string, writeOnly: true },
    role: { ...string, default: "guest" },
  };
  const { api, module } = importDocument(echoing(ref("User"), { User: object(fields, ["id", "password"]) }));
  const received: unknown[] = [];
  await using client = serving(api, ({ body }) => (received.push(body), { id: 7, password: body.password }));
  expect(await post(client, '{"id":1,"password":"secret"}')).toEqual({ status: 200, text: '{"id":7}' });
  expect(received).toEqual([{ password: "secret", role: "guest" }]);
  expect([module.User, module.UserInput].map(({ shape }) => Object.keys(shape))).toEqual([
    ["id", "role"],
    ["password", "role"],
  ]);
});

describe("a 64-bit integer", () => {
  const document = echoing(
    object({ id: { type: "integer", format: "int64", minimum: 1, default: 5 }, count: integer }),
  );
  const large = '{"id":9007199254740993,"count":1}';

  test("is a number, which refuses what it would round", async () => {
    const { api, summary } = importDocument(document);
    await using client = serving(api);
    expect((await client.echo({ body: {} })).value).toEqual({ id: 5 });
    expect((await post(client, large)).status).toBe(400);
    expect(summary[0]).toContain("--int64 bigint");
  });

  test("is a bigint on request, with every digit", async () => {
    await using client = serving(importDocument(document, { int64: "bigint" }).api);
    expect((await client.echo({ body: { count: 1 } })).value).toEqual({ id: 5n, count: 1 });
    expect(await post(client, large)).toEqual({ status: 200, text: large });
    expect((await post(client, '{"id":0}')).status).toBe(400);
  });

  test("stays a number in a union that has another number", async () => {
    const either = { anyOf: [{ type: "integer", format: "int64" }, { type: "number" }] };
    await using client = serving(importDocument(echoing(object({ either })), { int64: "bigint" }).api);
    expect((await client.echo({ body: { either: 0.5 } })).value).toEqual({ either: 0.5 });
    expect((await post(client, '{"either":"a"}')).status).toBe(400);
  });
});

test("examples and defaults that their schemas refuse are left out, and counted", () => {
  const Book = object({ pages: { ...integer, examples: [1, "many"], default: "none" } });
  const examples = { good: { value: { pages: 2 } }, shared: { $ref: "#/components/examples/bad" } };
  const { api, module, summary, lines } = importDocument({
    paths: {
      "/book": {
        get: { responses: { 200: { ...inJson(ref("Book"), { examples }), description: "The book." } } },
      },
    },
    components: { schemas: { Book }, examples: { bad: { value: { pages: "2" } } } },
  });
  const again: any = toOpenApi(api, module.info);
  expect(again.components.schemas.Book.properties.pages.examples).toEqual([1]);
  expect(again.paths["/book"].get.responses[200].description).toBe("The book.");
  expect(again.paths["/book"].get.responses[200].content["application/json"].examples).toEqual({
    good: { value: { pages: 2 } },
  });
  expect(summary.slice(0, 2)).toEqual([
    "Left out 2 examples that the document's own schemas refuse.",
    "Left out 1 default that the document's own schemas refuse.",
  ]);
  expect(lines).toEqual([]);
});

test("each component gets a name of its own, and keeps its key where OpenAPI allows", () => {
  const { module } = importDocument(awkwardNames);
  const names =
    "ObjectSchema SetSchema Error Record Date Api Z Class _2fa UserId2 UserId3 UserId 書籍 報告 PageBook PromiseSchema";
  expect(names.split(" ").flatMap((name) => Object.keys(module[name].shape))).toEqual(AWKWARD_NAMES);
  expect(module.UserId2.meta().id).toBe("user-id");
});

test("a schema that many others repeat is written once", () => {
  const schemas: any = { Level0: object({ leaf: string }) };
  for (let level = 1; level <= 40; level++) {
    const below = { $ref: `#/components/schemas/Level${level - 1}/properties/leaf` };
    schemas[`Level${level}`] = object({ leaf: object({ left: below, right: below }) });
  }
  expect(importDocument({ components: { schemas } }).text.length).toBeLessThan(50_000);
});

test("a ring of 3,000 schemas is imported and served", async () => {
  const link = (_, index) => [`S${index}`, object({ next: ref(`S${(index + 1) % 3000}`) })];
  const { api } = importDocument(
    echoing(ref("S2999"), Object.fromEntries(Array.from({ length: 3000 }, link))),
  );
  await using client = serving(api);
  expect(await post(client, '{"next":{"next":{}}}')).toEqual({ status: 200, text: '{"next":{"next":{}}}' });
  expect((await post(client, '{"next":{"next":1}}')).status).toBe(400);
});
