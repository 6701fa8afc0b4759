import { auth, endpoint, fail, form, header, json, ndjson, ok, oneOfBody, query, sse, text } from "tapir-ts";
import { unwrap } from "tapir-ts/client";
import { guard, middleware } from "tapir-ts/server";
import { mockEndpoints, rawRequest, testClient } from "tapir-ts/testing";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { api, staff } from "../../examples/bookshop/api.js";
import { everyPart } from "../openapi/every-part.js";

const mocked = (described, options?, clientOptions?): any =>
  testClient(described, mockEndpoints(described, options), clientOptions);

async function all(items) {
  const list: any[] = [];
  for await (const item of items) list.push(item);
  return list;
}

describe("answers", () => {
  test("a field is its example, or else a generated value", async () => {
    expect(unwrap(await mocked(api).get({ id: 7 }))).toEqual({
      id: 7,
      title: "The Left Hand of Darkness",
      author: "Ursula K. Le Guin",
      added: expect.any(Date),
    });
  });

  test("an object's example is given whole, and may be written as it travels", async () => {
    const Loan = z
      .object({ due: z.date(), fee: z.bigint() })
      .meta({ examples: [{ due: "2030-01-02T00:00:00Z", fee: "12" }] });
    const loan = mocked(endpoint.get("/loan").out(json(Loan)));
    expect(unwrap(await loan())).toEqual({ due: new Date("2030-01-02"), fee: 12n });
  });

  test("a list has several different items, with their optional fields, which look as their names suggest", async () => {
    const User = z.object({ id: z.int(), email: z.string().optional(), age: z.int().nullable() });
    const users: any[] = unwrap(await mocked(endpoint.get("/users").out(json(z.array(User))))());
    expect(new Set(users.map(({ id }) => id)).size).toBeGreaterThan(2);
    for (const { email, age } of users) {
      expect(email).toMatch(/^\w+\.\w+@example\.com$/);
      expect(age).toBeGreaterThanOrEqual(18);
    }
  });

  test("the same seed and URL give the same answer, whatever was asked before", async () => {
    const [first, second, other] = [1, 1, 2].map((seed) => mocked(api, { seed }));
    await second.get({ id: 1 });
    await second.list();
    const page = unwrap(await first.list());
    expect(unwrap(await second.list())).toEqual(page);
    expect(unwrap(await other.list())).not.toEqual(page);
    expect(unwrap(await first.list({ offset: 20 }))).not.toEqual(page);
  });

  test("a body repeats the request's fields, unless they don't fit there", async () => {
    const rename = mocked(
      endpoint
        .put("/name")
        .in({ body: json(z.object({ name: z.string(), secret: z.string() })) })
        .out(
          json(
            z.object({
              name: z
                .string()
                .max(3)
                .meta({ examples: ["Bea"] }),
            }),
          ),
        ),
    );
    expect(unwrap(await rename({ body: { name: "Ada", secret: "s" } }))).toEqual({ name: "Ada" });
    expect(unwrap(await rename({ body: { name: "Adelaide", secret: "s" } }))).toEqual({ name: "Bea" });
  });

  test.each([
    [202, 202],
    [404, 404],
    [503, 503],
    [418, 200],
  ])("Prefer: code=%i gives %i", async (code, status) => {
    const job = mocked(endpoint.get("/job").out(text()).out(202).errorOut(404, text()).errorOut("5XX"));
    expect(await job({}, { headers: { prefer: `code=${code}` } })).toMatchObject({ status });
  });

  test("a response's first named example is its answer, and Prefer picks another", async () => {
    const Loan = z.object({ due: z.date() });
    const examples = { soon: { due: new Date(0) }, "far off": { due: new Date(1e12) } };
    const loan = mocked(endpoint.get("/loan").out(200, json(Loan), { examples }));
    expect(unwrap(await loan())).toEqual(examples.soon);
    expect(unwrap(await loan({}, { headers: { prefer: 'code=200, example="far off"' } }))).toEqual(
      examples["far off"],
    );
  });

  test("each media type is answered from its own schema", async () => {
    const body = oneOfBody(json(z.array(z.object({ data: z.string() }))), sse(z.int(), { done: "[DONE]" }));
    const ask = mocked(endpoint.get("/answer").out(body));
    expect((await all(unwrap(await ask())))[0]).toEqual({ data: expect.any(String) });
    const events = await all(unwrap(await ask({}, { accept: "text/event-stream" })));
    expect(events[0]).toEqual({ data: expect.any(Number) });
  });

  test("errors that share a status are each given at times", async () => {
    const [A, B] = ["a", "b"].map((code) => z.object({ code: z.literal(code) }));
    const get = mocked(endpoint.get("/{n}", { n: z.int() }).errorOut(403, json(A)).errorOut(403, json(B)));
    const codes = new Set();
    for (let n = 0; n < 12; n++)
      codes.add((await get({ n }, { headers: { prefer: "code=403" } })).error.code);
    expect(codes).toEqual(new Set(["a", "b"]));
  });

  test.each([
    ["raw JSON", (schema) => json(schema, { raw: true })],
    ["a form in brackets", (schema) => form(schema, { style: "deepObject" })],
  ])("the fields of %s come back", async (_, body) => {
    const Order = z.object({ items: z.array(z.object({ price: z.int() })) });
    const add = mocked(
      endpoint
        .post("/orders")
        .in({ order: body(Order) })
        .out(json(Order)),
    );
    expect(unwrap(await add({ order: { items: [{ price: 5 }] } }))).toEqual({ items: [{ price: 5 }] });
  });

  test("bad input is refused, also in a stream", async () => {
    expect((await rawRequest(mocked(api), "/books/abc")).status).toBe(400);
    const client = mocked(endpoint.post("/numbers").in({ numbers: ndjson(z.int()) }));
    const init = { method: "POST", headers: { "content-type": "application/x-ndjson" } };
    expect((await rawRequest(client, "/numbers", { ...init, body: "1\n2\n" })).status).toBe(204);
    expect((await rawRequest(client, "/numbers", { ...init, body: '1\n"a"\n' })).status).toBe(400);
  });

  test("a secured endpoint needs a credential, and takes any", async () => {
    const client = mocked(api, {}, { security: { token: "anything" } });
    const book = { title: "Emma", author: "Jane Austen" };
    expect(await client.add({ book })).toMatchObject({ status: 201, value: book });
    expect((await rawRequest(client, "/books", { method: "POST" })).status).toBe(401);
  });
});

describe("every kind of part", () => {
  const client = mocked(everyPart);
  const Ada = { name: "Ada" };

  test("headers and cookies", async () => {
    const input = { id: 1, rest: ["a"], tags: [], spaced: [1], colour: { R: 1, G: 2 }, filter: {} };
    expect(await client.parameters({ ...input, languages: ["en"], session: "s" })).toMatchObject({
      status: 303,
      value: {
        location: expect.stringMatching(/^https:\/\/example\.com\//),
        session: { value: expect.any(Number) },
      },
    });
  });

  test("JSON, text and a negotiated body", async () => {
    expect(unwrap(await client.json({}))).toMatchObject({ author: Ada, nothing: null, none: [] });
    expect(unwrap(await client.text({ value: 1 }))).toMatch(/^\w+ \w+$/);
    const { headers, value } = await client.negotiated({ value: Ada }, { accept: "application/xml" });
    expect([headers.get("content-type"), value]).toEqual([expect.stringMatching(/^application\/xml/), Ada]);
  });

  test("a file and a stream of bytes", async () => {
    const sent = new File(["a"], "a.txt");
    expect(unwrap(await client.file({ value: sent }))).toMatchObject({
      name: "sample.pdf",
      type: "application/pdf",
    });
    const stream: any = unwrap(
      await client.bytes({ value: new Uint8Array(1) }, { contentType: "image/png" }),
    );
    expect(await new Response(stream).text()).toMatch(/\w/);
  });

  test("an event stream gives a few events, and ends", async () => {
    const events = await all(unwrap(await client.streams({ value: [Ada] })));
    expect(events.length).toBeGreaterThan(2);
    expect(events[0].data).toBeInstanceOf(Date);
  });

  test("a WebSocket greets, and answers each message", async () => {
    const socket: any = unwrap(await client.socket());
    const replies = socket[Symbol.asyncIterator]();
    expect((await replies.next()).value).toEqual(Ada);
    await socket.send("hello");
    expect((await replies.next()).value).toEqual(Ada);
    socket.close();
  });

  test("a header about the body tells the truth", async () => {
    const described = endpoint.get("/report").out({
      report: text(),
      type: header("content-type", z.string()),
      encoding: header("content-encoding", z.string()),
    });
    expect(unwrap(await mocked(described)())).toMatchObject({
      type: expect.stringMatching(/^text\/plain/),
      encoding: "identity",
    });
  });
});

describe("overrides", () => {
  test("one endpoint has its own logic, and the others stay mocked", async () => {
    const client = mocked(
      { shop: api },
      { overrides: { shop: { get: () => fail(404, { message: "gone" }) } } },
    );
    expect(await client.shop.get({ id: 1 })).toMatchObject({ status: 404, error: { message: "gone" } });
    expect(await client.shop.list()).toMatchObject({ status: 200 });
  });

  test("the principal is the record of credentials", async () => {
    const me = endpoint.securityIn({ token: auth.bearer() }).get("/me").out(text());
    const endpoints = mockEndpoints({ me }, { overrides: { me: (_, { principal }) => ok(principal.token) } });
    expect(unwrap(await testClient({ me }, endpoints, { security: { token: "abc" } }).me())).toBe("abc");
  });

  test("an implemented piece keeps its second check and its middleware", async () => {
    const add = guard(staff, ({ token }) => ok(token))
      .and((name) => (name === "ada" ? ok(name) : fail(401, { message: "not ada" })))
      .use(middleware((_, next) => next({ shelf: 7 })))
      .handle(api.add, ({ book }, { shelf }) => ok({ ...book, id: shelf, added: new Date() }));
    const as = (token) =>
      mocked(api, { overrides: { add } }, { security: { token } }).add({ book: { title: "a", author: "b" } });
    expect(await as("ada")).toMatchObject({ status: 201, value: { id: 7 } });
    expect(await as("bea")).toMatchObject({ status: 401, error: { message: "not ada" } });
  });

  test("an implemented piece keeps its guard", async () => {
    const add = guard(staff, () => fail(401, { message: "no" })).handle(api.add, () => expect.unreachable());
    const client = mocked(api, { overrides: { add } }, { security: { token: "abc" } });
    expect(await client.add({ book: { title: "a", author: "b" } })).toMatchObject({
      error: { message: "no" },
    });
  });
});

test.each([
  [api, { overrides: { gett: () => ok() } }, "EXTRA_HANDLER", '"gett"'],
  [{ api }, { overrides: { api: () => ok() } }, "INVALID_OPTION", "overrides.api must be a record"],
  [api, { seed: 0.5 }, "INVALID_OPTION", "seed must be a whole number"],
  [mockEndpoints(api), {}, "INVALID_OPTION", "with no logic"],
  [{ a: api.get, b: api.get }, {}, "DUPLICATE_ROUTE", "match the same requests"],
])("a mistake in use throws at once: case %#", (described: any, options: any, code, words) => {
  expect(() => mockEndpoints(described, options)).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(words) }),
  );
});

describe("a schema that no value can be generated for", () => {
  const Isbn = z.string().refine((value) => value === "978-0441478125");
  const withIsbn = (isbn) => ({
    get: endpoint.get("/book").out(json(z.object({ book: z.object({ isbn }) }))),
  });

  test("is named, with its place and the cure", () => {
    expect(() => mockEndpoints(withIsbn(Isbn.meta({ id: "Isbn" })))).toThrow(
      expect.objectContaining({
        code: "NO_EXAMPLE",
        message:
          'No value can be generated for the schema "Isbn", in /book/isbn of the body of the 200 response of ' +
          "get (GET /book). Give its schema a value that fits, with .meta({ examples: [value] }).",
      }),
    );
  });

  test("is served once it has an example", async () => {
    const client = mocked(withIsbn(Isbn.meta({ examples: ["978-0441478125"] })));
    expect(unwrap(await client.get())).toEqual({ book: { isbn: "978-0441478125" } });
  });

  test("is told that its example doesn't fit", () => {
    expect(() => mockEndpoints(withIsbn(Isbn.meta({ examples: ["1"] })))).toThrow(
      "None of its examples fits",
    );
  });

  test("is left out where it is optional, or one of several options", async () => {
    const isbn = z.object({ a: Isbn.optional(), b: z.union([Isbn, z.literal(1)]), c: z.array(Isbn) });
    expect(unwrap(await mocked(withIsbn(isbn)).get())).toEqual({ book: { isbn: { b: 1, c: [] } } });
  });

  test("does no harm in an input, or in an endpoint that is overridden", async () => {
    const described = { ...withIsbn(Isbn), find: endpoint.get("/find").in({ isbn: query(Isbn) }) };
    const client = mocked(described, { overrides: { get: () => ok({ book: { isbn: "978-0441478125" } }) } });
    expect(await client.find({ isbn: "978-0441478125" })).toMatchObject({ status: 204 });
  });
});
