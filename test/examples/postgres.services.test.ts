import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { createClient, unwrap } from "tapir-ts/client";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { ensureAdmin } from "../../examples/postgres/accounts.js";
import { api } from "../../examples/postgres/api.js";
import { openDatabase } from "../../examples/postgres/database.js";
import { shop } from "../../examples/postgres/shop.js";
import { eventually } from "../server/wire.js";
import { start } from "../support/server.js";
import { startExample } from "./example.js";
import { postgresPath, startPostgres } from "./postgres-server.js";

const password = "open sesame";

async function signIn(baseUrl, name) {
  const { token } = unwrap(await createClient(api, { baseUrl }).signIn({ login: { name, password } }));
  return { token, ...createClient(api, { baseUrl, security: { token } }) };
}

/** The quantity of an order's second line picks what befalls it, after the first line is written. */
const FATES = { fine: 1, throws: 2, failsToCommit: 3, slow: 4, outOfStock: 2_000_000 };
const DEADLINE_MS = 250;

/** Makes the database itself raise the errors, and stalls the slow line in the driver. */
async function plantFaults(db) {
  await db.execute(
    sql`create function refuse() returns trigger language plpgsql as $$ begin raise 'planted'; end $$`,
  );
  await db.execute(sql`create trigger throws before insert on order_lines
    for each row when (new.quantity = 2) execute function refuse()`);
  await db.execute(sql`create constraint trigger fails_to_commit after insert on order_lines initially deferred
    for each row when (new.quantity = 3) execute function refuse()`);
  // pg_sleep would stop the whole process on PGlite, deadlines included.
  const prepared = Object.getPrototypeOf(db.select().from(sql`orders`).prepare(""));
  const { execute } = prepared;
  vi.spyOn(prepared as { execute(...given): Promise<unknown> }, "execute").mockImplementation(async function (
    this: any,
    ...given
  ) {
    const { sql: text, params } = this.getQuery();
    if (text.startsWith('insert into "order_lines"') && params[2] === FATES.slow)
      await sleep(DEADLINE_MS + 20);
    return execute.apply(this, given);
  });
}

/** The connections that are taken or waited for. PGlite has one. */
const inUse = (client) =>
  "idleCount" in client
    ? client.totalCount - client.idleCount + client.waitingCount
    : Number(client.isInTransaction());

describe.each(postgresPath ? ["PGlite", "Postgres"] : ["PGlite"])("on %s", (kind) => {
  let postgres, database, server, admin, ada;
  const rows = async (query) => (await database.db.execute(query)).rows;
  const stock = async (name, count) =>
    unwrap(await admin.products.add({ product: { name, stock: count } })).id;

  beforeAll(async () => {
    if (kind === "Postgres") postgres = await startPostgres();
    database = await openDatabase(postgres?.url);
    await ensureAdmin(database.db, password);
    server = await start(shop(database.db));
    unwrap(await createClient(api, { baseUrl: server.url }).signUp({ login: { name: "ada", password } }));
    [admin, ada] = [await signIn(server.url, "admin"), await signIn(server.url, "ada")];
  });
  afterAll(async () => {
    vi.restoreAllMocks();
    await server?.close();
    await database?.close();
    await postgres?.stop();
  });

  test("signing up makes a customer, whatever role it asks for, and shows no hash", async () => {
    const { body } = await server.post("/users", { json: { name: "eve", password, role: "admin" } });
    expect(body).toEqual({ id: expect.any(Number), name: "eve", role: "customer" });
  });

  test("a wrong password, an unknown name and an expired token are 401", async () => {
    expect((await ada.signIn({ login: { name: "ada", password: "close sesame" } })).status).toBe(401);
    expect((await ada.signIn({ login: { name: "nobody", password } })).status).toBe(401);
    const { id } = unwrap(await ada.signUp({ login: { name: "bob", password } }));
    const bob = await signIn(server.url, "bob");
    expect((await bob.orders.list()).status).toBe(200);
    await rows(sql`update sessions set expires_at = now() - interval '1 minute' where user_id = ${id}`);
    expect((await bob.orders.list()).status).toBe(401);
  });

  test("only an admin adds a product, and a second of one name is 409", async () => {
    const product = { name: "tea", stock: 1 };
    expect((await ada.products.add({ product })).status).toBe(403);
    expect((await admin.products.add({ product })).status).toBe(201);
    expect(await admin.products.add({ product })).toMatchObject({
      status: 409,
      error: { message: "it exists already" },
    });
  });

  test("what a column can't hold is a 400", async () => {
    expect((await server.post("/users", { json: { name: "a\0", password } })).status).toBe(400);
    expect((await server.get(`/products?after=${2 ** 31}`)).status).toBe(400);
  });

  test("pages follow one another, and the last has no next", async () => {
    const ids = [];
    for (const name of "abcd") ids.push(await stock(name, 1));
    const first = unwrap(await ada.products.list({ after: ids[0] - 1, limit: 2 }));
    const second = unwrap(await ada.products.list({ after: first.next, limit: 2 }));
    expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(ids);
    expect(second.next).toBeUndefined();
  });

  test("an order that runs out of stock is rolled back, and each user sees their own orders", async () => {
    const [pen, ink] = [await stock("pen", 5), await stock("ink", 1)];
    const order = (quantity) => ({
      order: {
        reference: "first",
        lines: [
          { productId: pen, quantity: 1 },
          { productId: ink, quantity },
        ],
      },
    });
    expect((await ada.orders.place(order(5))).status).toBe(422);
    const placed = unwrap(await ada.orders.place(order(1)));
    expect(placed.placedAt).toBeInstanceOf(Date);
    expect(unwrap(await ada.products.list({ after: pen - 1 })).items).toMatchObject([
      { stock: 4 },
      { stock: 0 },
    ]);
    expect(unwrap(await ada.orders.list()).items).toEqual([placed]);
    expect(unwrap(await admin.orders.list()).items).toEqual([]);
  });

  test("1,000 requests that throw, abort or time out leave no partial write and no connection", async () => {
    const { db } = database;
    const [left, right] = [await stock("left", 1_000_000), await stock("right", 1_000_000)];
    await plantFaults(db);
    await using hurried = await start(shop(db), { limits: { deadlineMs: DEADLINE_MS } });
    const fate = fc.oneof(
      { weight: 60, arbitrary: fc.constantFrom("fine", "throws", "failsToCommit", "outOfStock") },
      { weight: 1, arbitrary: fc.constant("slow") },
    );
    const leavesAfterMs = fc.option(fc.nat(15), { freq: 2, nil: undefined });
    const plans = fc.sample(fc.record({ fate, leavesAfterMs }), { seed: 7, numRuns: 1000, unbiased: true });

    const waiting = plans.entries();
    const outcomes = [];
    async function placeAll() {
      for (const [index, { fate, leavesAfterMs }] of waiting) {
        const reference = `random-${index}`;
        const lines = [
          { productId: left, quantity: 1 },
          { productId: right, quantity: FATES[fate] },
        ];
        const status = await fetch(`${hurried.url}/orders`, {
          method: "POST",
          headers: { authorization: `Bearer ${ada.token}`, "content-type": "application/json" },
          body: JSON.stringify({ reference, lines }),
          signal: leavesAfterMs === undefined ? null : AbortSignal.timeout(leavesAfterMs),
        })
          .then(async (response) => (await response.text(), response.status))
          .catch((error) => (error.name === "TimeoutError" ? "left" : Promise.reject(error)));
        outcomes.push({ reference, fate, status });
      }
    }
    await Promise.all(Array.from({ length: 4 }, placeAll));
    await hurried.close();

    await eventually(async () => {
      expect(inUse(db.$client)).toBe(0);
      const others = sql`backend_type = 'client backend' and pid <> pg_backend_pid()`;
      expect(await rows(sql`select query from pg_stat_activity where ${others} and state <> 'idle'`)).toEqual(
        [],
      );
    });

    const stored = await rows(sql`select reference, count(order_id)::int as lines
      from orders left join order_lines on order_id = id where reference like 'random-%' group by reference`);
    expect(stored.filter(({ lines }) => lines !== 2)).toEqual([]);
    expect(await rows(sql`select stock from products where id in (${left}, ${right})`)).toEqual(
      Array(2).fill({ stock: 1_000_000 - stored.length }),
    );

    const kept = new Set(stored.map(({ reference }) => reference));
    const kinds = new Set(
      outcomes.map(
        ({ reference, fate, status }) => `${fate}: ${status}, ${kept.has(reference) ? "kept" : "gone"}`,
      ),
    );
    const wanted = [
      "fine: 201, kept",
      "throws: 500, gone",
      "failsToCommit: 500, gone",
      "outOfStock: 422, gone",
      "slow: 503, gone",
      "fine: left, kept",
    ];
    expect([...kinds]).toEqual(expect.arrayContaining(wanted));
    // Any request may be left or be late. A deadline that passes during the commit can't take it back.
    const allowed = /^\w+: (left|503), gone$|^fine: 503, kept$/;
    expect([...kinds].filter((each) => !wanted.includes(each) && !allowed.test(each))).toEqual([]);
    expect(outcomes).toHaveLength(1000);
  });
});

test("the example starts with nothing set up", async () => {
  vi.stubEnv("DATABASE_URL", "");
  await using example = await startExample("postgres");
  const admin = await signIn(example.url, "admin");
  expect((await admin.products.add({ product: { name: "tea", stock: 1 } })).status).toBe(201);
  vi.unstubAllEnvs();
});

test.skipIf(!postgresPath)(
  "with DATABASE_URL it keeps its data, and isn't ready without its database",
  async () => {
    await using postgres = await startPostgres();
    vi.stubEnv("DATABASE_URL", postgres.url).stubEnv("ADMIN_PASSWORD", password);
    {
      await using first = await startExample("postgres");
      unwrap(await (await signIn(first.url, "admin")).products.add({ product: { name: "tea", stock: 1 } }));
    }
    await using second = await startExample("postgres");
    vi.unstubAllEnvs();
    expect(unwrap(await second.client.products.list()).items).toEqual([{ id: 1, name: "tea", stock: 1 }]);
    expect((await fetch(`${second.url}/readyz`)).status).toBe(200);
    await postgres.stop();
    expect((await fetch(`${second.url}/readyz`)).status).toBe(503);
    expect((await fetch(`${second.url}/healthz`)).status).toBe(200);
  },
);
