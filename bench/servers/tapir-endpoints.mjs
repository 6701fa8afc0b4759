import { auth, endpoint, fail, json, ok } from "tapir-ts";
import * as z from "zod";
import { api } from "../app/api.mjs";
import { booksInCents, rows } from "../app/data.mjs";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "../app/logic.mjs";
import { connect, userOf, welcome } from "../app/session.mjs";
import { fillerSchema, Greeting, Id, Receipt } from "../app/zod-schemas.mjs";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** `host` is the entry point of the way of serving, so that no other way's modules are loaded. */
export async function endpointsFor(host, { fillers = 0, linked = 0, domain = false }) {
  const workloads = host.implement(api, {
    hello: async () => ok(greet()),
    page: async ({ id, limit, sort, tenant }) => ok(findPage(id, limit, sort, tenant)),
    order: async ({ order }) => ok(placeOrder(order)),
    books: async () => ok(listBooks()),
    datedBooks: async () => ok(listDatedBooks()),
  });
  const echoes = [...times(fillers, fillerSchema), ...linkedSchemas(linked)].map((Item, index) => {
    const put = endpoint
      .put(`/shelves${index}/{id}`, { id: Id })
      .in({ item: json(Item) })
      .out(json(Item));
    return host.handle(put, async ({ item }) => ok(item));
  });
  return [echoes, workloads, domain ? [await domainEndpoints(host), guarded(host)] : []];
}

/** Each has three optional fields that refer to others, so all reach each other, as in Stripe's API. */
function linkedSchemas(count) {
  const other = (index) => z.lazy(() => schemas[index % count]).optional();
  const schemas = times(count, (index) =>
    z.object({
      ...fillerSchema(index).shape,
      a: other(index + 1),
      b: other(index * 7 + 3),
      c: other(index * 13 + 5),
    }),
  );
  return schemas;
}

async function domainEndpoints({ handle }) {
  const { DomainBooks, DomainOrder, Rows } = await import("../app/domain.mjs");
  const post = endpoint
    .post("/domain-orders")
    .in({ order: json(DomainOrder) })
    .out(json(Receipt));
  return [
    handle(endpoint.get("/domain-books").out(json(DomainBooks)), async () => ok(booksInCents)),
    handle(post, async ({ order }) => ok(placeOrder(order))),
    handle(endpoint.get("/rows").out(json(Rows)), async () => ok(rows)),
  ];
}

function guarded({ guard }) {
  const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Greeting));
  const signedIn = guard(secured, async ({ token }) => {
    const user = userOf(token);
    return user ? ok(user) : fail(401, { message: "Unknown token" });
  });
  return signedIn
    .use(async (_, next) => next({ database: connect() }))
    .handle(secured.get("/me").out(json(Greeting)), async (_, { principal, database }) =>
      ok(welcome(principal, database)),
    );
}
