import { auth, endpoint, header, json, query } from "tapir-ts";
import * as z from "zod";

export const Book = z.object({ id: z.int(), title: z.string(), added: z.date() });
export const Message = z.object({ message: z.string() });
export const book = { id: 1, title: "Emma", added: new Date() };

export const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Message));

export const api = {
  list: endpoint
    .get("/books")
    .in({ limit: query(z.int().default(20)), tags: query("tag", z.array(z.string()).optional()) })
    .out({ books: json(z.array(Book)), total: header("x-total-count", z.int()) }),
  get: endpoint.get("/books/{id}", { id: z.int() }).out(json(Book)).errorOut(404, json(Message)),
  add: secured
    .post("/books")
    .in({ book: json(Book.pick({ title: true })) })
    .out(201, json(Book)),
};
