import { Context, Effect } from "effect";
import { auth, endpoint, fail, json, ok } from "tapir-ts";
import { effectLogic } from "tapir-ts/effect";
import { guard, middleware } from "tapir-ts/server";
import { expectTypeOf } from "vitest";
import * as z from "zod";

class Shelf extends Context.Service<Shelf, { size: number }>()("Shelf") {}
class Till extends Context.Service<Till, { sum: number }>()("Till") {}

const logic = effectLogic(Context.make(Shelf, { size: 1 }));
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
const get = secured
  .get("/books/{id}", { id: z.int() })
  .out(json(z.object({ state: z.enum(["in", "out"]) })))
  .out(202)
  .errorOut(404, json(z.object({ code: z.literal("gone") })));

const signedIn = guard(
  secured,
  logic(({ token }) => (token ? Effect.succeed(ok({ name: token })) : Effect.fail(fail(403)))),
);

signedIn.implement(
  { get },
  {
    get: logic((input, { principal }) =>
      Effect.gen(function* () {
        expectTypeOf(input).toEqualTypeOf<{ id: number }>();
        expectTypeOf(principal).toEqualTypeOf<{ name: string }>();
        const { size } = yield* Shelf;
        if (input.id > size) return yield* Effect.fail(fail(404, { code: "gone" } as const));
        return size > 1 ? ok(202, undefined) : ok({ state: "in" });
      }),
    ),
  },
);

signedIn.handle(
  get,
  logic(({ id }) => (id ? Effect.fail(fail(403)) : Effect.fail(fail(404, { code: "gone" })))),
);

const undeclared = Effect.fail(fail(418));
const unmapped = Effect.fail(new Error("not a result"));
const misfit = Effect.succeed(ok({ state: "lost" } as const));
const unprovided = Effect.as(Effect.service(Till), ok(202, undefined));

signedIn.handle(
  get,
  // @ts-expect-error: the endpoint doesn't declare 418
  logic(() => undeclared),
);
signedIn.handle(
  get,
  // @ts-expect-error: a failure must be made by fail()
  logic(() => unmapped),
);
signedIn.handle(
  get,
  // @ts-expect-error: the value doesn't fit the schema
  logic(() => misfit),
);
signedIn.handle(
  get,
  // @ts-expect-error: the runtime lacks this service
  logic(() => unprovided),
);
guard(
  secured,
  // @ts-expect-error: the base doesn't declare 418
  logic(() => undeclared),
);

const stamped = middleware((_, next) => next({ now: new Date() }));
signedIn
  .and(logic((user) => (user.name ? Effect.succeed(ok({ ...user, admin: true })) : Effect.fail(fail(403)))))
  .use(stamped)
  .implement(
    { books: { get } },
    {
      books: {
        get: logic(({ id }, { principal, now }) => {
          expectTypeOf(principal).toEqualTypeOf<{ name: string; admin: boolean }>();
          expectTypeOf(now).toEqualTypeOf<Date>();
          return id ? Effect.succeed(ok({ state: "in" })) : Effect.fail(fail(403));
        }),
      },
    },
  );
