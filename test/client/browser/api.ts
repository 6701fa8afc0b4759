import {
  auth,
  cookie,
  endpoint,
  header,
  json,
  multipart,
  ndjson,
  query,
  setCookie,
  sse,
  stream,
  webSocket,
} from "tapir-ts";
import * as z from "zod";

export const keyed = endpoint.securityIn({ key: auth.apiKey(header("x-key", z.string())) });
export const signed = endpoint.securityIn({ token: auth.bearer() });

export const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .out(json(z.object({ added: z.date() })))
    .errorOut(404),
  login: endpoint.post("/login").out(setCookie("session", z.string())),
  whoAmI: endpoint
    .get("/me")
    .in({ session: cookie(z.string()) })
    .out(json(z.string())),
  upload: endpoint
    .post("/upload")
    .in({ form: multipart(z.object({ file: z.file() })) })
    .out(json(z.array(z.string()))),
  streamUp: endpoint.post("/stream").in({ data: stream() }),
  ticks: endpoint.get("/ticks").out(sse(z.int())),
  lines: endpoint.get("/lines").out(ndjson(z.int())),
  resumed: endpoint
    .get("/resumed")
    .in({ after: header("last-event-id", z.string().optional()) })
    .out(sse(z.string())),
  three: endpoint.get("/three").out(ndjson(z.int())),
  double: endpoint.get("/double").out(webSocket({ client: z.int(), server: z.bigint() })),
  redirect: endpoint
    .get("/redirect")
    .in({ to: query(z.string()) })
    .out(302, header("location", z.string())),
};

/** The server's redirect, as callers that don't declare it see it. */
export const moved = {
  signed: signed.get("/redirect").in({ to: query(z.string()) }),
  keyed: keyed.get("/redirect").in({ to: query(z.string()) }),
};
