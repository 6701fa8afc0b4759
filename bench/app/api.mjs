import { endpoint, header, json, query } from "tapir-ts";
import * as schemas from "./zod-schemas.mjs";

export const api = {
  hello: endpoint.get("/hello").out(json(schemas.Greeting)),
  page: endpoint
    .get("/shelves/{id}", { id: schemas.Id })
    .in({
      limit: query(schemas.Limit),
      sort: query(schemas.Sort),
      tenant: header("x-tenant", schemas.Tenant),
    })
    .out(json(schemas.Page)),
  order: endpoint
    .post("/orders")
    .in({ order: json(schemas.Order) })
    .out(json(schemas.Receipt)),
  books: endpoint.get("/books").out(json(schemas.Books)),
  datedBooks: endpoint.get("/dated-books").out(json(schemas.DatedBooks)),
};
