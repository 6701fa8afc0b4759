import { endpoint, json } from "tapir-ts";
import * as z from "zod";

export const Note = z.object({ text: z.string().min(1), author: z.string() });

export const api = {
  list: endpoint.get("/notes").out(json(z.array(Note))),
  add: endpoint
    .post("/notes")
    .in({ note: json(Note.pick({ text: true })) })
    .out(201, json(Note)),
};
