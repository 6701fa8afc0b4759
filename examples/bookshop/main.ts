import { fail, ok } from "tapir-ts";
import { docsEndpoints } from "tapir-ts/openapi";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { guard, serve } from "tapir-ts/server";
import { api, info, staff } from "./api.js";
import { Shelf } from "./shelf.js";

const shelf = new Shelf();
shelf.add({ title: "Frankenstein", author: "Mary Shelley" });
shelf.add({ title: "The Time Machine", author: "H. G. Wells" });
shelf.add({ title: "Flatland", author: "Edwin Abbott" });

const staffByToken = new Map([["secret", { name: "Ada" }]]);

const signedIn = guard(staff, ({ token }) => {
  const user = staffByToken.get(token);
  return user ? ok(user) : fail(401, { message: "unknown token" });
});

const books = signedIn.implement(api, {
  list: ({ offset, limit }) => ok(shelf.page(offset, limit)),
  get: ({ id }) => {
    const book = shelf.find(id);
    return book ? ok(book) : fail(404, { message: "no such book" });
  },
  add: ({ book }, { principal, log }) => {
    log.info({ by: principal.name }, "adding a book");
    return ok(shelf.add(book));
  },
});

const metrics = prometheusMetrics();
const { url } = await serve({
  endpoints: [books, metrics.endpoint, docsEndpoints(api, info)],
  interceptors: [metrics.interceptor()],
  port: Number(process.env.PORT ?? 8080),
});

console.log(`API      ${url}/books
Docs     ${url}/docs  (authorize with the token "secret")
Metrics  ${url}/metrics`);
