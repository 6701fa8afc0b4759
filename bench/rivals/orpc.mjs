import { once } from "node:events";
import { createServer } from "node:http";
import { OpenAPIHandler } from "@orpc/openapi/node";
import { os } from "@orpc/server";
import * as z from "zod";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "../app/logic.mjs";
import { Books, DatedBooks, Greeting, Order, Page, pageInputs, Receipt } from "../app/zod-schemas.mjs";

const get = (path, options) => os.route({ method: "GET", path, ...options });

const handler = new OpenAPIHandler({
  hello: get("/hello")
    .output(Greeting)
    .handler(async () => greet()),
  page: get("/shelves/{id}", { inputStructure: "detailed" })
    .input(z.object(pageInputs))
    .output(Page)
    .handler(async ({ input: { params, query, headers } }) =>
      findPage(params.id, query.limit, query.sort, headers["x-tenant"]),
    ),
  order: os
    .route({ method: "POST", path: "/orders" })
    .input(Order)
    .output(Receipt)
    .handler(async ({ input }) => placeOrder(input)),
  books: get("/books")
    .output(Books)
    .handler(async () => listBooks()),
  datedBooks: get("/dated-books")
    .output(DatedBooks)
    .handler(async () => listDatedBooks()),
});

async function answer(request, response) {
  const { matched } = await handler.handle(request, response, { context: {} });
  if (!matched) response.writeHead(404).end();
}

export async function start() {
  const server = createServer((request, response) => void answer(request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
