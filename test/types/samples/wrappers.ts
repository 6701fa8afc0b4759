// What libraries and large applications write around ours: generic wrappers, annotations and explicit type arguments.
import { type AnyEndpoint, type Api, auth, endpoint, fail, header, json, ok } from "tapir-ts";
import { type Client, createClient } from "tapir-ts/client";
import {
  type Context,
  type Guard,
  guard,
  handle,
  type Implemented,
  type Input,
  implement,
  type Logic,
  type Result,
} from "tapir-ts/server";
import * as z from "zod";
import { api, Book, book, secured } from "./api.js";

const { get, list, add } = api;
const open = { get, list };
const got = () => ok(book);
const listed = () => ok({ books: [book], total: 1 });
interface User {
  name: string;
}
export const signedIn = guard(secured, ({ token }) => ok<User>({ name: token }));

export function likeHandle<E extends AnyEndpoint>(e: E, logic: Parameters<typeof handle<E>>[1]) {
  return handle(e, logic);
}

export function likeImplement<A extends Api>(a: A, handlers: Parameters<typeof implement<A>>[1]) {
  return implement(a, handlers);
}

export function likeGuarded<E extends AnyEndpoint>(e: E, logic: Parameters<typeof signedIn.handle<E>>[1]) {
  return signedIn.handle(e, logic);
}

export function spreadToImplement<A extends Api>(...given: Parameters<typeof implement<A>>) {
  return implement(...given);
}

export function spreadToHandle<E extends AnyEndpoint>(...given: Parameters<typeof handle<E>>) {
  return handle<E>(...given);
}

export function anyLogic<L extends Logic<typeof get>>(logic: L) {
  return handle(get, logic);
}

export function anyEntry<L extends Logic<typeof get>>(logic: L) {
  return implement({ get }, { get: logic });
}

export function anyGuardedLogic<L extends Logic<typeof add, User>>(logic: L) {
  return signedIn.handle(add, logic);
}

export function anyHandlers<H extends { get: Logic<typeof get>; list: Logic<typeof list> }>(handlers: H) {
  return implement(open, handlers);
}

export function castToNever<E extends AnyEndpoint>(e: E, logic: Logic<E>) {
  return handle(e, logic as never);
}

export function handlersCastToNever<A extends Api>(a: A, handlers: unknown) {
  return implement(a, handlers as never);
}

export function anyPrincipal<P>(g: Guard<"token", P>, logic: Logic<typeof add, P>) {
  return g.handle(add, logic);
}

export function boundedPrincipal<P extends User>(g: Guard<"token", P>) {
  return g.implement(api, {
    get: got,
    list: listed,
    add: (_, { principal }) => ok({ ...book, title: principal.name }),
  });
}

export function protectWithAny<K, P>(g: Guard<K, P>, piece: Implemented) {
  return g.protect(piece);
}

export function findsAnyUser<P>(find: (token: string) => Promise<P | undefined>) {
  return guard(secured, async ({ token }) => {
    const user = await find(token);
    return user === undefined ? fail(401, { message: "no" }) : ok(user);
  });
}

export function annotatedResult<P>(find: (token: string) => P): Guard<"token", P> {
  return guard(secured, ({ token }) => ok(find(token)));
}

export function boundedBase<B extends typeof secured>(base: B) {
  return guard(base, () => ok("anyone"));
}

export function anyBase<B extends AnyEndpoint>(base: B) {
  return guard(base, () => ok("anyone"));
}

export function anyGuardLogic<L extends (input: { token: string }) => ReturnType<typeof ok<User>>>(logic: L) {
  return guard(secured, logic);
}

export function anySchema<T>(schema: z.ZodType<T>, load: () => T) {
  return handle(endpoint.get("/one").out(json(schema)), () => ok(load()));
}

export function collection<T>(schema: z.ZodType<T>, rows: T[]) {
  const crud = {
    all: endpoint.get("/").out(json(z.array(schema))),
    count: endpoint.get("/count").out(json(z.int())),
  };
  return implement(crud, { all: () => ok(rows), count: () => ok(rows.length) });
}

export function guardedCollection<T>(schema: z.ZodType<T>, rows: T[]) {
  return signedIn.handle(secured.get("/").out(json(z.array(schema))), () => ok(rows));
}

export function anyClient<A extends Api>(a: A): Client<A> {
  return createClient(a, { baseUrl: "http://localhost" });
}

export function anyCall<E extends AnyEndpoint>(e: E) {
  return createClient(e, { baseUrl: "http://localhost" });
}

export function mounted<A extends Api>(a: A, piece: Implemented<A>) {
  return implement({ v1: a }, { v1: piece });
}

export function mixed<E extends AnyEndpoint>(e: E, piece: Implemented<E>) {
  return signedIn.implement({ e, add }, { e: piece, add: () => ok(book) });
}

export function erased(e: AnyEndpoint, logic: Logic<AnyEndpoint>) {
  return handle(e, logic);
}

export function decorated<E extends AnyEndpoint>(logic: Logic<E>): Logic<E> {
  return async (input: Input<E>, context: Context<unknown>): Promise<Result<E>> => logic(input, context);
}

export const throughDecorator = handle(
  get,
  decorated(({ id }) => ok({ ...book, id })),
);
export const entriesThroughDecorator = implement(open, {
  get: decorated(({ id }) => ok({ ...book, id })),
  list: decorated(listed),
});
declare function timed<I, C, R>(logic: (input: I, context: C) => R): (input: I, context: C) => R;
declare function logged<F extends (...given: never[]) => unknown>(logic: F): F;
declare function spied<A extends unknown[], R>(logic: (...given: A) => R): (...given: A) => R;
export const throughTimed = handle(
  get,
  timed(({ id }) => ok({ ...book, id })),
);
export const entriesThroughTimed = implement(open, {
  get: timed(({ id }) => ok({ ...book, id })),
  list: timed(listed),
});
export const throughLogged = handle(
  get,
  logged(({ id }) => ok({ ...book, id })),
);
export const throughSpied = signedIn.handle(
  add,
  spied((input, { principal }) => ok({ ...book, title: input.book.title + principal.name })),
);
export const guardThroughTimed = guard(
  secured,
  timed(({ token }) => ok(token)),
);
export const explicitHandle = handle<typeof get>(get, ({ id }) => ok({ ...book, id }));
export const explicitImplement = implement<typeof open>(open, {
  get: ({ id }) => ok({ ...book, id }),
  list: listed,
});
export const explicitGuarded = signedIn.handle<typeof add>(add, (_, { principal }) =>
  ok({ ...book, title: principal.name }),
);
export const explicitGuard = guard<typeof secured, ReturnType<typeof ok<User>>>(secured, ({ token }) =>
  ok({ name: token }),
);
export const annotated: Guard<"token", User> = signedIn;
export const widened: Guard<"token", unknown> = signedIn;
export const narrowedAgain: typeof signedIn = annotated;
export const eitherGuard = (
  Math.random() > 0.5 ? signedIn : guard(secured, () => ok({ name: "a", dev: true }))
).handle(add, () => ok(book));
export const handlersByName: Parameters<typeof implement<typeof open>>[1] = {
  get: ({ id }) => ok({ ...book, id }),
  list: listed,
};
export const fromNamedHandlers = implement(open, handlersByName);
export const entryByName: Parameters<typeof signedIn.implement<typeof api>>[1]["add"] = (_, { principal }) =>
  ok({ ...book, title: principal.name });
class Shelf {
  #books = [book];
  get({ id }: Input<typeof get>): Result<typeof get> {
    return ok(this.#books[id] ?? book);
  }
  list: Logic<typeof list> = () => ok({ books: this.#books, total: 1 });
}

export const fromInstance = implement(open, new Shelf());
export class ServesItself {
  get = got;
  list = listed;
  serve() {
    return implement(open, this);
  }
}

export class Repository<T extends typeof book> {
  rows: T[] = [];
  serve() {
    return handle(get, ({ id }) => {
      const row = this.rows[id];
      return row ? ok(row) : fail(404, { message: "no" });
    });
  }
}

export const fromMethods = implement(open, {
  get({ id }) {
    return ok({ ...book, id });
  },
  async list() {
    return listed();
  },
});
export const unknownApi = implement({} as Api, {});
export const resultByName: ReturnType<typeof handle<typeof get>> = handle(get, got);
export function givenPrincipal<P>(principal: P, logic: (p: P) => typeof book) {
  return guard(secured, () => ok(principal)).handle(add, (_, context) => ok(logic(context.principal)));
}

export function anyResult<R extends Result<typeof get>>(result: R) {
  return handle(get, () => result);
}

export function boundedGuard<G extends Guard<"token", User>>(g: G) {
  return g.handle(add, (_, { principal }) => ok({ ...book, title: principal.name }));
}

export function withOptions<E extends AnyEndpoint>(
  e: E,
  logic: Parameters<typeof handle<E>>[1],
  options?: Parameters<typeof handle<E>>[2],
) {
  return handle(e, logic, options);
}

export const throughLikeHandle = likeHandle(get, ({ id }) => ok({ ...book, id }));
export const throughLikeImplement = likeImplement(open, {
  get: ({ id }) => ok({ ...book, id }),
  list: listed,
});
export function anyErrorBody<T extends object>(schema: z.ZodType<T>) {
  const base = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(schema));
  return guard(base, ({ token }) => ok(token));
}

export function anyKeySchema<S extends z.ZodType<string>>(schema: S) {
  const base = endpoint.securityIn({ key: auth.apiKey(header(schema)) });
  return guard(base, () => ok(1)).handle(base.get("/"), () => ok());
}

export const untypedVerdict = guard(secured, () => JSON.parse("null")).handle(add, () => ok(book));
export function anyVerdict<R extends ReturnType<typeof ok<User>>>(r: R) {
  return guard(secured, () => r);
}

export const optionsByName: Parameters<typeof handle>[2] = { fastify: {} };
export const anyGuard: ReturnType<typeof guard> = signedIn;
export const bodyByName: ReturnType<typeof json<typeof Book>> = json(Book);
export const likeJson = <S extends z.ZodType>(schema: S, options?: Parameters<typeof json>[1]) =>
  json(schema, options);
