// bun examples/bookshop/hosts/fetch.ts
// Bundled, the same file is a Cloudflare Worker, and a module for `deno serve`.
import { toFetchHandler } from "tapir-ts/fetch";
import { books } from "../logic.js";

export default { hostname: "127.0.0.1", fetch: toFetchHandler(books, { prefix: "/api" }) };
