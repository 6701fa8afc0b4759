import { order, rows } from "./data.mjs";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "./logic.mjs";
import { connect, TOKEN, userOf, welcome } from "./session.mjs";

export const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";

const params = {
  method: "GET",
  path: "/shelves/42?limit=20&sort=title",
  headers: { "x-tenant": "acme" },
  answer: findPage(42, 20, "title", "acme"),
};

const post = {
  method: "POST",
  path: "/orders",
  headers: { "content-type": "application/json" },
  body: JSON.stringify(order),
  answer: placeOrder(order),
};

/** The request that each workload repeats, and the value that must come back, or else the refusal's status. */
export const WORKLOADS = {
  hello: { method: "GET", path: "/hello", answer: greet() },
  params,
  post,
  list: { method: "GET", path: "/books", answer: listBooks() },
  "dated-list": { method: "GET", path: "/dated-books", answer: listDatedBooks() },
  "domain-list": { method: "GET", path: "/domain-books", answer: listBooks() },
  "domain-post": { ...post, path: "/domain-orders" },
  "drizzle-list": { method: "GET", path: "/rows", answer: rows },
  "bad-param": { ...params, path: "/shelves/many?limit=20&sort=title", refusal: 400 },
  "not-found": { method: "GET", path: "/no/such/path", refusal: 404 },
  guarded: {
    method: "GET",
    path: "/me",
    headers: { authorization: `Bearer ${TOKEN}` },
    answer: welcome(userOf(TOKEN), connect()),
  },
  "traced-hello": {
    method: "GET",
    path: "/hello",
    headers: { traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01`, "user-agent": "bench" },
    answer: greet(),
  },
};
