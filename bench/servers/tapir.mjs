import { endpoint, json, ok } from "tapir-ts";
import { handle, implement, serve } from "tapir-ts/server";
import { api } from "../app/api.mjs";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "../app/logic.mjs";
import { fillerSchema, Id } from "../app/zod-schemas.mjs";

const workloads = implement(api, {
  hello: async () => ok(greet()),
  page: async ({ id, limit, sort, tenant }) => ok(findPage(id, limit, sort, tenant)),
  order: async ({ order }) => ok(placeOrder(order)),
  books: async () => ok(listBooks()),
  datedBooks: async () => ok(listDatedBooks()),
});

function filler(index) {
  const Item = fillerSchema(index);
  const put = endpoint
    .put(`/shelves${index}/{id}`, { id: Id })
    .in({ item: json(Item) })
    .out(json(Item));
  return handle(put, async ({ item }) => ok(item));
}

export async function start({ fillers = 0, endpoints = [], interceptors = [] }) {
  const { app } = await serve({
    endpoints: [Array.from({ length: fillers }, (_, index) => filler(index)), workloads, endpoints],
    interceptors,
    host: "127.0.0.1",
    port: 0,
    logger: false,
  });
  return app.server;
}
