import { createRoute, OpenAPIHono } from "@hono/zod-openapi";
import { findPage, greet, listBooks, listDatedBooks, placeOrder } from "../app/logic.mjs";
import { Books, DatedBooks, Greeting, Order, Page, pageInputs, Receipt } from "../app/zod-schemas.mjs";

const json = (schema) => ({ content: { "application/json": { schema } } });

const route = (method, path, response, request = {}) =>
  createRoute({ method, path, request, responses: { 200: { description: "OK", ...json(response) } } });

const app = new OpenAPIHono()
  .openapi(route("get", "/hello", Greeting), async (c) => c.json(greet(), 200))
  .openapi(route("get", "/shelves/{id}", Page, pageInputs), async (c) => {
    const { limit, sort } = c.req.valid("query");
    return c.json(findPage(c.req.valid("param").id, limit, sort, c.req.valid("header")["x-tenant"]), 200);
  })
  .openapi(route("post", "/orders", Receipt, { body: { required: true, ...json(Order) } }), async (c) =>
    c.json(placeOrder(c.req.valid("json")), 200),
  )
  .openapi(route("get", "/books", Books), async (c) => c.json(listBooks(), 200))
  .openapi(route("get", "/dated-books", DatedBooks), async (c) => c.json(listDatedBooks(), 200));

export const handler = app.fetch;
