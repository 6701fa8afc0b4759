import { auth, endpoint, fail, json, ok, text } from "tapir-ts";
import { type Context, type Guard, guard, handle, implement, middleware, type Next } from "tapir-ts/server";
import { expectTypeOf } from "vitest";
import * as z from "zod";
import { api, book } from "./api.js";

interface Transaction {
  insert(title: string): Promise<number>;
}
interface User {
  name: string;
  admin: boolean;
}
declare const transaction: <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;
declare const find: (token: string) => Promise<User | undefined>;

const Refused = z.object({ code: z.literal("not-admin"), needs: z.array(z.enum(["admin", "owner"])) });
export const members = endpoint.securityIn({ token: auth.bearer() }).errorOut(401);
export const staff = members.errorOut(403, json(Refused));

export const signedIn = guard(members, async ({ token }) => {
  const user = await find(token);
  return user ? ok(user) : fail(401);
});
export const admin = signedIn.and((user) =>
  user.admin ? ok({ ...user, level: 3 }) : fail(403, { code: "not-admin", needs: ["admin"] }),
);
export const inTransaction = middleware((_, next) => transaction((tx) => next({ tx })));
export const throttled = middleware(async ({ request }, next) => {
  if (request.headers["x-again"]) return fail(429, "later");
  const result = await next();
  if (!result.ok) return result;
  return result;
});

// A chain of a check, a middleware and bare functions

export const chain = admin
  .use(inTransaction)
  .use(({ principal, tx }, next) => {
    expectTypeOf(principal).toEqualTypeOf<{ name: string; admin: boolean; level: number }>();
    return next({ save: (title: string) => tx.insert(title), stamp: 1 });
  })
  .use(({ stamp }, next) => next({ stamp: String(stamp) }))
  .and(async (user) => ok({ ...user, checked: true }))
  .use(throttled);

chain.handle(staff.post("/").errorOut("4XX", text()), (_, { principal, tx, save, stamp }) => {
  expectTypeOf(principal.checked).toEqualTypeOf<boolean>();
  expectTypeOf(tx).toEqualTypeOf<Transaction>();
  expectTypeOf(save).toEqualTypeOf<(title: string) => Promise<number>>();
  expectTypeOf(stamp).toEqualTypeOf<string>();
  return ok();
});

// A public endpoint gets the middleware, and need not declare the check's error.

admin.use(inTransaction).implement(
  { books: { get: api.get, add: staff.post("/books") } },
  {
    books: {
      get: async (_, { principal, tx }) => {
        expectTypeOf(principal).toEqualTypeOf<undefined>();
        return ok({ ...book, id: await tx.insert("Emma") });
      },
      add: (_, { principal }) => (principal.level > 1 ? ok() : fail(401)),
    },
  },
);

// With no guard

inTransaction
  .use(middleware((_, next) => next({ now: new Date() })))
  .use(async ({ tx }, next) => next({ id: await tx.insert("Emma") }))
  .use(async (_, next) => {
    await next();
  })
  .handle(api.get, (_, { id, now }) => ok({ ...book, id, added: now }));

// A function that is written apart names what it needs.

const audited = async (context: Context<User> & { tx: Transaction }, next: Next) => {
  await context.tx.insert(context.principal.name);
  return next();
};
signedIn
  .use(inTransaction)
  .use(audited)
  .handle(members.get("/"), () => ok());

// Annotations and generic code

export const annotated: Guard<"token", User> = signedIn;
annotated.handle(members.get("/"), (_, { principal }) => (principal.admin ? ok() : fail(401)));
annotated.protect(handle(api.get, () => ok(book)));
guard(staff, () => ok())
  .and(() => fail(401))
  .protect(handle(api.get, () => ok(book)));

export const reading = <T extends typeof book>(load: () => T) => [
  handle(api.get, () => ok(load())),
  implement({ get: api.get }, { get: async ({ id }) => ok({ ...load(), id }) }),
];
export const anyone = <Principal>(make: (token: string) => Principal) =>
  guard(members, ({ token }) => ok(make(token))).handle(members.get("/"), () => ok());
implement<{ get: typeof api.get }>({ get: api.get }, { get: ({ id }) => ok({ ...book, id }) });
export const widened: Guard<"token", { name: string }> = signedIn;
const paired = endpoint.errorOut(403, json(z.tuple([z.literal("a"), z.int()])));
guard(paired, (_, { request }) => (request.url ? ok() : fail(403, ["a", 1])));
