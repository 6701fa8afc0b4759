import { cookie, endpoint, header, json, multipart, ndjson, setCookie, sse, webSocket } from "tapir-ts";
import * as z from "zod";

const Book = z.object({ added: z.date() });

export const api = {
  get: endpoint.get("/books/{id}", { id: z.int() }).out(json(Book)).errorOut(404),
  slow: endpoint.get("/slow"),
  login: endpoint.post("/login").out(setCookie("session", z.string())),
  whoAmI: endpoint
    .get("/me")
    .in({ session: cookie(z.string()) })
    .out(json(z.string())),
  upload: endpoint
    .post("/upload")
    .in({ form: multipart(z.object({ file: z.file() })) })
    .out(json(z.array(z.string()))),
  sum: endpoint
    .post("/sum")
    .in({ numbers: ndjson(z.int()) })
    .out(json(z.int())),
  resumed: endpoint
    .get("/resumed")
    .in({ after: header("last-event-id", z.string().optional()) })
    .out(sse(z.string())),
  double: endpoint.get("/double").out(webSocket({ client: z.int(), server: z.int() })),
  redirect: endpoint.get("/redirect").out(302, header("location", z.string())),
};

/** The server's redirect, as a caller that doesn't declare it sees it. */
export const moved = endpoint.get("/redirect").out(json(Book));
