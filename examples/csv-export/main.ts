import { setImmediate } from "node:timers/promises";
import { stringify } from "csv-stringify/sync";
import { ok } from "tapir-ts";
import { implement, serve } from "tapir-ts/server";
import { api } from "./api.js";

/** Stands for a database's cursor. */
async function* pagesOfOrders(count: number) {
  for (let first = 1; first <= count; first += 1000) {
    await setImmediate();
    const length = Math.min(1000, count - first + 1);
    yield Array.from({ length }, (_, at) => ({ id: first + at, customer: 'Ada "the Countess", London' }));
  }
}

// The next page is fetched only when the client has taken the last, and none once the client has left.
async function* csvOfOrders(count: number) {
  const columns = ["id", "customer"];
  yield stringify([columns]);
  for await (const page of pagesOfOrders(count)) yield stringify(page, { columns, escape_formulas: true });
}

const endpoints = implement(api, { orders: ({ count }) => ok({ csv: csvOfOrders(count) }) });

const { url } = await serve({ endpoints, port: Number(process.env.PORT ?? 8080) });
console.log(`Try: curl ${url}/orders.csv | head`);
