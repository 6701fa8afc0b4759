import { endpoint, json } from "tapir-ts";
import * as z from "zod";

export const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ id: z.int(), title: z.string() })))
    .errorOut(404, json(z.object({ message: z.string() }))),
};
