import {
  attributeKey,
  auth,
  cookie,
  endpoint,
  fail,
  header,
  type Input,
  json,
  type Logic,
  ndjson,
  ok,
  query,
  type Result,
  text,
} from "tapir-ts";
import { type CallInput, createClient, unwrap } from "tapir-ts/client";
import { guard, handle, implement } from "tapir-ts/server";
import { expectTypeOf } from "vitest";
import * as z from "zod";
import { api, Book, book, Message, secured } from "./api.js";

// Inputs

expectTypeOf<Input<typeof api.list>>().toEqualTypeOf<{ limit: number; tags: string[] | undefined }>();
expectTypeOf<CallInput<typeof api.list>>().toEqualTypeOf<{
  limit?: number | undefined;
  tags?: string[] | undefined;
}>();

const files = endpoint
  .prefix("/users/{user-id}")
  .get("/v{version}/{*rest}", { version: z.int() })
  .in({ session: cookie(z.string()) });
expectTypeOf<Input<typeof files>>().toEqualTypeOf<{
  "user-id": string;
  version: number;
  rest: string[];
  session: string;
}>();

// What a sender passes

const posting = <T extends z.ZodType>(schema: T) => endpoint.post("/").in({ body: json(schema) });
// oxlint-disable-next-line vitest/valid-expect -- each caller adds the matcher
const sent = <T extends z.ZodType>(schema: T) => expectTypeOf(json(schema)["~sent"]);
const Epoch = z.codec(z.number(), z.date(), {
  decode: (ms) => new Date(ms),
  encode: (date) => date.getTime(),
});
const Length = z.string().transform((value) => value.length);
const Defaulted = z.object({ n: z.int().default(1) });
type Defaulted = { n?: number | undefined };

sent(z.object({ at: z.date(), big: z.bigint() })).toEqualTypeOf<{ at: Date; big: bigint }>();
sent(z.object({ at: Epoch, size: Length, inner: Defaulted })).toEqualTypeOf<{
  at: Date;
  size: string;
  inner: Defaulted;
}>();
sent(z.array(Defaulted).nullable()).toEqualTypeOf<Defaulted[] | null>();
sent(z.union([Defaulted, z.string()])).toEqualTypeOf<Defaulted | string>();
sent(z.record(z.string(), Defaulted)).toEqualTypeOf<Record<string, Defaulted>>();
sent(z.tuple([Length, z.int()])).toEqualTypeOf<[string, number]>();
sent(z.lazy(() => Defaulted)).toEqualTypeOf<Defaulted>();
sent(z.string().brand("Id")).toEqualTypeOf<string & z.$brand<"Id">>();
sent(Book as z.ZodType<{ id: number }>).toEqualTypeOf<{ id: number }>();
sent(z.array(z.array(z.array(z.array(z.array(z.array(Defaulted))))))).toEqualTypeOf<Defaulted[][][][][][]>();

const Tree = z.object({
  size: z.int().default(0),
  get children() {
    return z.array(Tree);
  },
});
const plant = posting(Tree);
export const sapling: CallInput<typeof plant> = { body: { children: [{ children: [] }] } };
expectTypeOf<Input<typeof plant>["body"]["children"][number]["size"]>().toEqualTypeOf<number>();

// Results

const put = endpoint
  .put("/book")
  .out(201, { book: json(Book), note: header("x-note", z.string().optional()) })
  .out(200, json(z.object({ state: z.enum(["new", "old"]), tags: z.array(z.string()) })))
  .out(204)
  .errorOut(404)
  .errorOut("4XX", text())
  .errorOut("default", json(Message));

export const results: Result<typeof put>[] = [
  ok({ book }),
  ok(201, { book, note: "a" }),
  ok(200, { state: "new", tags: [] }),
  ok(204, undefined),
  fail(404),
  fail(409, "taken"),
  fail(503, { message: "later" }),
];

export const alone: Logic<typeof api.get> = async ({ id }) =>
  id > 0 ? ok(book) : fail(404, { message: "none" });
handle(api.get, alone);
handle(endpoint.delete("/book"), () => ok());
handle(endpoint.get("/books").out(ndjson(Book)), () =>
  ok(
    (async function* () {
      yield book;
    })(),
  ),
);

const either = secured
  .get("/either")
  .out(json(Book), { description: "A book", examples: { emma: book } })
  .errorOut(401, json(z.object({ code: z.literal("expired") })), { examples: { old: { code: "expired" } } });
export const refusals: Result<typeof either>[] = [
  fail(401, { message: "who?" }),
  fail(401, { code: "expired" }),
];

// Guards

const signedIn = guard(secured, async ({ token }) => {
  if (token === "root") return ok({ kind: "admin" as const });
  return token ? ok({ kind: "user" as const, name: token }) : fail(401, { message: "unknown" });
});

export const served = signedIn.implement(
  { books: api, again: { get: api.get } },
  {
    books: {
      list: (_, { principal }) => {
        expectTypeOf(principal).toEqualTypeOf<undefined>();
        return ok({ books: [], total: 0 });
      },
      get: handle(api.get, alone),
      add: ({ book: { title } }, { principal }) => {
        expectTypeOf(principal.kind).toEqualTypeOf<"admin" | "user">();
        return ok({ ...book, title });
      },
    },
    again: implement({ get: api.get }, { get: alone }),
  },
  { recover: () => fail(404, { message: "gone" }) },
);

const role = attributeKey<"admin" | "reader">("role");
const tenant = endpoint
  .prefix("/{tenant}", { tenant: z.int() })
  .in({ trace: query(z.boolean()) })
  .securityIn({
    who: auth.anyOf({ token: auth.bearer(), user: auth.basic() }),
    key: auth.apiKey(header(z.int())).optional(),
  })
  .attribute(role, "admin");
guard(tenant, (input, context) => {
  expectTypeOf<keyof typeof input>().toEqualTypeOf<"tenant" | "who" | "key">();
  expectTypeOf(input.key).toEqualTypeOf<number | undefined>();
  expectTypeOf(context.endpoint.attribute(role)).toEqualTypeOf<"admin" | "reader" | undefined>();
  return ok(input.who.user ? input.who.user.username : input.who.token);
}).handle(tenant.get("/"), (_, { principal }) => {
  expectTypeOf(principal).toEqualTypeOf<string>();
  return ok();
});

// Calls

const client = createClient({ ...api, put }, { baseUrl: "http://localhost", security: { token: "a" } });
expectTypeOf(unwrap(await client.list())).toEqualTypeOf<{ books: z.output<typeof Book>[]; total: number }>();

const result = await client.put();
if (result.status === 201) expectTypeOf(result.value.note).toEqualTypeOf<string | undefined>();
if (result.status === 204) expectTypeOf(result.value).toEqualTypeOf<undefined>();
if (result.status === 404) expectTypeOf(result.error).toEqualTypeOf<undefined>();
if (result.status === 409) expectTypeOf(result.error).toEqualTypeOf<string>();
if (result.status === 500) expectTypeOf(result.error).toEqualTypeOf<{ message: string }>();

const coded = <Code extends string>(code: Code) =>
  json(z.object({ code: z.literal(code), at: z.array(z.literal(code)) }));
handle(
  endpoint.get("/{n}").out(coded("a")).errorOut(404, coded("b")).errorOut(409, coded("c")),
  async ({ n }) => {
    if (n === "a") return ok({ code: "a", at: ["a"] });
    return n === "b" ? fail(404, { code: "b", at: ["b"] }) : fail(409, { code: "c", at: ["c"] });
  },
);
