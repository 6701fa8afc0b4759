import { endpoint, json } from "tapir-ts";
import * as z from "zod";

/** The warehouse serves `stock`, and the shop `offer`. */
export const api = {
  stock: endpoint.get("/stock/{id}", { id: z.int() }).name("stock").out(json(z.int())).errorOut(404),
  offer: endpoint
    .get("/offers/{id}", { id: z.int() })
    .name("offer")
    .out(json(z.object({ id: z.int(), available: z.boolean() })))
    .errorOut(404),
};
