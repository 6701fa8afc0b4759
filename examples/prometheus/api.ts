import { endpoint, json } from "tapir-ts";
import * as z from "zod";

export const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ title: z.string() })))
    .errorOut(404)
    .tag("books")
    .objective({ availability: 0.999, latency: { ms: 250, share: 0.99 } }),
  // It has no objective. Call it for ten minutes to see the plain alert on errors fire.
  broken: endpoint.get("/broken"),
  health: endpoint.get("/health"),
};
