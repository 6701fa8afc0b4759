// npx tsx examples/bookshop/hosts/hono.ts
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { toFetchHandler } from "tapir-ts/fetch";
import { books } from "../logic.js";

const handler = toFetchHandler(books, { prefix: "/api" });
const app = new Hono().all("/api/*", (c) => handler(c.req.raw, c.env));

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT ?? 8080) }, ({ port }) =>
  console.log(`Try: curl http://127.0.0.1:${port}/api/books`),
);
