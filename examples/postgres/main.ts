// A shop on a real database. It runs on PGlite, in memory, unless DATABASE_URL names a Postgres.
import { sql } from "drizzle-orm";
import { docsEndpoints } from "tapir-ts/openapi";
import { healthEndpoints, requestLog, serve } from "tapir-ts/server";
import { ensureAdmin } from "./accounts.js";
import { api, info } from "./api.js";
import { openDatabase } from "./database.js";
import { shop } from "./shop.js";

const { DATABASE_URL, ADMIN_PASSWORD, PORT = "8080" } = process.env;

const { db, close } = await openDatabase(DATABASE_URL);
// A database that lasts gets no default password.
const password = ADMIN_PASSWORD ?? (DATABASE_URL ? undefined : "open sesame");
if (password) await ensureAdmin(db, password);

const { url } = await serve({
  endpoints: [
    shop(db),
    docsEndpoints(api, info),
    healthEndpoints({ checks: { database: () => db.execute(sql`select 1`) } }),
  ],
  interceptors: [requestLog()],
  port: Number(PORT),
  limits: { deadlineMs: 10_000 },
  onClosed: close,
});

console.log(`Try: ${url}/docs
Sign in at POST /sessions as "admin", with ${DATABASE_URL || ADMIN_PASSWORD ? "ADMIN_PASSWORD" : `the password "${password}"`}.`);
