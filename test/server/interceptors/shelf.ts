import { auth, endpoint, file, header, json, ok, oneOfBody, text } from "tapir-ts";
import { cors, guard, handle } from "tapir-ts/server";
import * as z from "zod";
import { start } from "../../support/server.js";

const secured = endpoint.securityIn({ token: auth.bearer() });
export const endpoints = [
  handle(
    endpoint.get("/books").out({ books: json(z.array(z.string())), total: header("X-Total", z.int()) }),
    () => ok({ books: [], total: 7 }),
  ),
  handle(endpoint.get("/books/{id}", { id: z.int() }).out(oneOfBody(json(z.string()), text())), () =>
    ok("a book"),
  ),
  guard(secured, () => ok()).handle(secured.put("/books/{key}").in({ book: json(z.string()) }), () => ok()),
  handle(endpoint.delete("/books/new"), () => ok()),
  handle(endpoint.get("/cover").out(file()), () => ok(new File(["x"], "cover.png"))),
  handle(endpoint.get("/broken"), () => Promise.reject(new Error("broken"))),
  handle(endpoint.options("/own").out(text()), () => ok("own")),
];
export const served = (options, way = "serve") => start(endpoints, { way, interceptors: [cors(options)] });
