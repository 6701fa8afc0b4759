import { endpoint, header, json, sse } from "tapir-ts";
import * as z from "zod";

export const Headline = z.object({ text: z.string().min(1), at: z.date() }).meta({ id: "Headline" });

export const api = {
  publish: endpoint.post("/news").in({ headline: json(Headline.pick({ text: true })) }),

  follow: endpoint
    .get("/news")
    // A browser's EventSource sends this by itself when it reconnects.
    .in({ after: header("last-event-id", z.int().min(0).default(0)) })
    .out(sse(Headline)),
};
