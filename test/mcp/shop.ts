import { once } from "node:events";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { auth, bytes, endpoint, fail, header, int64, json, ndjson, ok, query, text } from "tapir-ts";
import { mcpEndpoint } from "tapir-ts/mcp";
import { guard } from "tapir-ts/server";
import * as z from "zod";
import { start } from "../support/server.js";

const Book = z.object({
  title: z.string().min(1),
  added: z.date(),
  get sequels() {
    return z.array(Book).optional();
  },
});
const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(401).errorOut(403, json(z.string()));
export const KINDRED = { title: "Kindred", added: "2026-03-01T00:00:00.000Z" };

export const api = {
  books: {
    list: endpoint
      .get("/books")
      .summary("List the books")
      .description("A page at a time.")
      .in({ limit: query(z.int().max(5000).default(1)), tag: query(z.array(z.string())) })
      .out({ books: json(z.array(Book)), total: header("x-total-count", z.int()) }),
    get: endpoint
      .get("/books/{id}", { id: z.int() })
      .out(json(Book))
      .errorOut(404, json(z.object({ message: z.string() }))),
    add: staff
      .post("/books")
      .in({ book: json(Book) })
      .out(201, json(Book))
      .limits({ bodyBytes: 200 }),
    remove: staff.delete("/books/{id}", { id: z.int() }),
  },
  count: endpoint.get("/count").out(ndjson(z.int())),
  csv: endpoint.get("/csv").out(text({ mediaType: "text/csv" })),
  cover: endpoint.get("/cover").out(bytes({ mediaType: "image/png" })),
  next: endpoint.get("/next/{id}", { id: int64() }).out(json(int64())),
  throws: endpoint.get("/throws"),
  waits: endpoint.get("/waits"),
  late: endpoint.get("/late").limits({ deadlineMs: 20 }),
  unlisted: endpoint.get("/unlisted"),
};

export async function shop({ mcp = {}, public: isPublic = true, ...options }: any = {}) {
  const notes: string[] = [];
  const kindred = { title: "Kindred", added: new Date(KINDRED.added) };
  const untilAborted = async (_, { signal }) => {
    notes.push("waiting");
    await once(signal, "abort");
    notes.push("aborted");
    return ok();
  };
  const check = ({ token }) =>
    token === "secret" ? ok("ada") : token === "guest" ? fail(403, "Staff only") : fail(401);
  const books = guard(staff, check)
    .use((_, next) => next({ tx: "tx" }))
    .implement(api, {
      books: {
        list: ({ limit, tag }) => ok({ books: Array(limit).fill(kindred), total: tag.length }),
        get: ({ id }) => (id === 1 ? ok(kindred) : fail(404, { message: "no such book" })),
        add: ({ book }, { principal, tx, request }) => {
          notes.push(`${principal} ${tx} ${book.added.getUTCFullYear()} ${request.method}`);
          return ok(book);
        },
        remove: () => ok(),
      },
      count: () => ok([1, 2, 3]),
      csv: () => ok("a,b\n"),
      cover: () => ok(Uint8Array.of(1, 2, 3)),
      next: ({ id }) => ok(id + 1n),
      throws: () => Promise.reject(new Error("a secret")),
      waits: untilAborted,
      late: untilAborted,
      unlisted: () => ok(),
    });
  const { unlisted: _, ...tools } = api;
  const offered = mcpEndpoint(books, { name: "shop", version: "1.0.0", tools, ...mcp });
  return { ...(await start(isPublic ? [books, offered] : offered, options)), notes };
}

export const REVISIONS = ["2025-11-25", "2026-07-28"];

/** The official client, held to one revision. */
export async function connect(url, revision, transport = {}) {
  const mode = revision === "2025-11-25" ? "legacy" : { pin: revision };
  const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } } as object);
  await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), transport));
  // The client holds each result to the output schema that it has seen.
  const { tools } = await client.listTools();
  const call = (name, given = {}, options?): Promise<any> =>
    client.callTool({ name, arguments: given }, options);
  return { client, tools, call, [Symbol.asyncDispose]: () => client.close() };
}

export const bearing = (token) => ({ requestInit: { headers: { authorization: `Bearer ${token}` } } });
