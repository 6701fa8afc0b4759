import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import * as nodePostgres from "drizzle-orm/node-postgres";
import { migrate as migratePostgres } from "drizzle-orm/node-postgres/migrator";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import * as pglite from "drizzle-orm/pglite";
import { migrate as migratePglite } from "drizzle-orm/pglite/migrator";
import pg from "pg";

/** A database or a transaction, on either driver. */
export type Database = PgDatabase<PgQueryResultHKT>;

const migrations = { migrationsFolder: fileURLToPath(new URL("migrations", import.meta.url)) };

/** Postgres at a URL, or else PGlite in memory. Its tables are up to date when this resolves. */
export async function openDatabase(url?: string) {
  if (!url) {
    const db = pglite.drizzle(new PGlite());
    await migratePglite(db, migrations);
    return { db, close: () => db.$client.close() };
  }
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5000 });
  // A lost connection is an `error` event, which would end the process. Its query rejects as well.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  const db = nodePostgres.drizzle(pool);
  await migratePostgres(db, migrations);
  return { db, close: () => pool.end() };
}

/** Drizzle wraps the driver's error, which has the SQLSTATE. */
export function isUniqueViolation(thrown: unknown): boolean {
  const cause = thrown instanceof Error ? thrown.cause : undefined;
  return cause instanceof Error && "code" in cause && cause.code === "23505";
}
