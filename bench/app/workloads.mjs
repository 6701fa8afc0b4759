import { order } from "./data.mjs";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "./logic.mjs";

export const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";

/** The request that each workload repeats, and the value that must come back. */
export const WORKLOADS = {
  hello: { method: "GET", path: "/hello", answer: greet() },
  params: {
    method: "GET",
    path: "/shelves/42?limit=20&sort=title",
    headers: { "x-tenant": "acme" },
    answer: findPage(42, 20, "title", "acme"),
  },
  post: {
    method: "POST",
    path: "/orders",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(order),
    answer: placeOrder(order),
  },
  list: { method: "GET", path: "/books", answer: listBooks() },
  "dated-list": { method: "GET", path: "/dated-books", answer: listDatedBooks() },
  "traced-hello": {
    method: "GET",
    path: "/hello",
    headers: { traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01`, "user-agent": "bench" },
    answer: greet(),
  },
};
