import { TransactionRollbackError } from "drizzle-orm";
import { middleware, type NextResult } from "tapir-ts/server";
import type { Database } from "./database.js";

/** Gives each request a transaction as `tx`. It commits on `ok(…)`, and rolls back on anything else. */
export const transactional = (db: Database) =>
  middleware(async (_, next) => {
    let result: NextResult<{ tx: Database }> | undefined;
    try {
      await db.transaction(async (tx) => {
        result = await next({ tx });
        if (!result.ok) tx.rollback();
      });
    } catch (thrown) {
      if (!(thrown instanceof TransactionRollbackError)) throw thrown;
    }
    return result;
  });
