import { endpoint, json } from "tapir-ts";
import * as z from "zod";

export const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ title: z.string() })))
    .errorOut(404),
  health: endpoint.get("/health"),
};
