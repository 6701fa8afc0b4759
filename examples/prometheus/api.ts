import { endpoint, json } from "tapir-ts";
import * as z from "zod";

export const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ title: z.string() })))
    .errorOut(404),
  // Call it for ten minutes to see the alert on errors fire.
  broken: endpoint.get("/broken"),
  health: endpoint.get("/health"),
};
