import { auth, cookie, endpoint, header, json, query, sse, webSocket } from "tapir-ts";
import {
  type CallInput,
  type CallResult,
  type Client,
  createClient,
  type Security,
  unwrap,
} from "tapir-ts/client";
import { expectTypeOf } from "vitest";
import * as z from "zod";

const Book = z.object({ id: z.int(), added: z.date() });
type Book = z.infer<typeof Book>;
const secured = endpoint.securityIn({ token: auth.bearer() });

const api = {
  list: endpoint.get("/books").in({ limit: query(z.int().default(20)), session: cookie(z.string()) }),
  books: {
    get: endpoint
      .get("/books/{id}", { id: z.int() })
      .out(json(Book))
      .out(304)
      .errorOut(404, json(z.string()))
      .errorOut("5XX"),
    add: secured
      .post("/books/{shelf}")
      .in({ book: json(Book) })
      .out(201, json(Book)),
    peek: endpoint
      .head("/books")
      .out({ book: json(Book), etag: header(z.string()) })
      .errorOut(404, json(z.string())),
  },
  admin: endpoint.securityIn({ login: auth.basic() }).get("/admin").out(sse(Book)),
  talk: endpoint.get("/talk").out(webSocket({ client: z.int(), server: z.date() })),
};

const baseUrl = "http://localhost";
const client = createClient(api, {
  baseUrl,
  security: { token: "t", login: { username: "a", password: "b" } },
});
expectTypeOf(client).toEqualTypeOf<Client<typeof api>>();

// Inputs.
expectTypeOf<CallInput<typeof api.books.add>>().toEqualTypeOf<{ shelf: string; book: Book }>();
await client.list();
client.books.add.url({ shelf: "a" });
// @ts-expect-error A required input can't be left out.
await client.books.get();
// @ts-expect-error The capture is a number.
await client.books.get({ id: "1" });
// @ts-expect-error There is no such input.
await client.list({ limt: 1 });

// Results.
const result = await client.books.get({ id: 1 });
if (result.status === 200)
  expectTypeOf(result).toEqualTypeOf<{ ok: true; status: 200; value: Book; headers: Headers }>();
if (result.status === 404) expectTypeOf(result.error).toEqualTypeOf<string>();
if (result.status === 503) expectTypeOf(result.error).toEqualTypeOf<undefined>();
// @ts-expect-error The status isn't declared.
if (result.status === 400) unwrap(result);
expectTypeOf(unwrap(result)).toEqualTypeOf<Book | undefined>();
expectTypeOf(
  await client.books.add({ shelf: "a", book: { id: 1, added: new Date() } }).then(unwrap),
).toEqualTypeOf<Book>();
expectTypeOf<CallResult<typeof api.list>>().toEqualTypeOf<{
  ok: true;
  status: 204;
  value: undefined;
  headers: Headers;
}>();
expectTypeOf<CallResult<typeof api.books.peek>>().toEqualTypeOf<
  | { ok: true; status: 200; value: { etag: string }; headers: Headers }
  | { ok: false; status: 404; error: undefined; headers: Headers }
>();
for await (const event of unwrap(await client.admin())) expectTypeOf(event.data).toEqualTypeOf<Book>();
for await (const message of unwrap(await client.talk())) expectTypeOf(message).toEqualTypeOf<Date>();
expectTypeOf(createClient(api.books.get, { baseUrl })).toEqualTypeOf<typeof client.books.get>();

// Credentials.
expectTypeOf<keyof Security<typeof api>>().toEqualTypeOf<"token" | "login">();
createClient(api, { baseUrl, security: async () => ({ token: "t" }) });
// @ts-expect-error The API has no such key.
createClient(api, { baseUrl, security: { tokn: "t" } });
// @ts-expect-error A basic credential is a record.
createClient(api, { baseUrl, security: { login: "a:b" } });
// @ts-expect-error The key is another endpoint's.
await client.admin({}, { security: { token: "t" } });
