import { auth, cookie, endpoint, file, header, json, ndjson, query, sse, webSocket } from "tapir-ts";
import * as z from "zod";

export const Book = z.object({ id: z.bigint(), title: z.string(), added: z.date() });
const Message = z.object({ message: z.string() });
const Tags = z.codec(z.string(), z.custom<Set<string>>(), {
  decode: (text) => new Set(text.split("|")),
  encode: (tags) => [...tags].sort().join("|"),
});
const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Message));

export const api = {
  books: {
    get: endpoint
      .get("/books/{id}", { id: z.bigint() })
      .out(json(Book))
      .errorOut(404, json(Message))
      .errorOut(503, json(z.object({ until: z.date() }))),
    list: endpoint
      .get("/books")
      .in({
        cursor: query(z.int().optional()),
        since: query(z.date().optional()),
        tags: query(Tags.optional()),
      })
      .out(json(z.object({ books: z.array(Book), next: z.int().optional() }))),
    search: endpoint
      .post("/search")
      .in({ filter: json(z.object({ since: z.date(), text: z.string().min(1) })) })
      .out(json(z.array(Book))),
    add: staff
      .post("/books")
      .in({ book: json(Book.pick({ title: true })) })
      .out(201, json(Book)),
    cover: staff.put("/cover").in({ image: file() }),
  },
  me: staff
    .get("/me")
    .in({
      session: cookie(z.string().optional()),
      proxy: header("proxy-authorization", z.string().optional()),
    })
    .out(json(z.string())),
  ping: endpoint.get("/ping"),
  chat: endpoint.get("/chat").out(webSocket({ client: Message, server: Message })),
  all: endpoint.get("/all").out({ books: ndjson(Book), total: header(z.int()) }),
  live: endpoint.get("/live").out(sse(Book)),
};
