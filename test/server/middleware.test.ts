import { setTimeout as sleep } from "node:timers/promises";
import { Effect } from "effect";
import { auth, endpoint, fail, json, ok, stream, text } from "tapir-ts";
import { effectLogic } from "tapir-ts/effect";
import { guard, handle, middleware } from "tapir-ts/server";
import { mockEndpoints, testClient } from "tapir-ts/testing";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";
import { dial, eventually, gate, head } from "./wire.js";

/** A middleware in the manner of a driver's `transaction(work)`, with a note of each step. */
function ledger({ commit = () => {} }: any = {}) {
  const steps: string[] = [];
  const inTransaction = middleware(async (_, next) => {
    steps.push("begin");
    try {
      const result = await next({ tx: { write: () => steps.push("write") } });
      await commit();
      steps.push("commit");
      return result;
    } catch (thrown) {
      steps.push("rollback");
      throw thrown;
    } finally {
      steps.push("release");
    }
  });
  return { steps, inTransaction };
}

const COMMITTED = ["begin", "write", "commit", "release"];
const ROLLED_BACK = ["begin", "write", "rollback", "release"];

const count = endpoint.get("/").out(json(z.int())).errorOut(409, text());
const members = endpoint.securityIn({ token: auth.bearer() }).errorOut(401).errorOut(403);
const signedIn = guard(members, ({ token }) => (token === "nobody" ? fail(401) : ok(token)));
const as = (name) => ({ authorization: `Bearer ${name}` });
const writing =
  (then) =>
  (_, { tx }) => {
    tx.write();
    return then();
  };
const errorsOf = (server) => server.logs.filter(({ level }) => level >= 50).map(({ err }) => err?.message);

describe.each(WAYS)("under %s", (way) => {
  test("the first middleware is the outermost, and each sees the principal and the earlier additions", async () => {
    const order: string[] = [];
    const adding = (name) => async (context, next) => {
      order.push(`${name} in`);
      const result = await next({ [name]: name, trail: `${context.trail ?? context.principal} ${name}` });
      order.push(`${name} out, with ${context.trail}`);
      return result;
    };
    const chain = signedIn.use(adding("a")).use(middleware(adding("b")).use(adding("c")));
    const served = chain.handle(
      members.get("/").out(json(z.unknown())),
      (_, { a, trail, principal, request }) => ok([a, trail, principal, request.method]),
    );
    await using server = await start(served, { way });
    expect((await server.get("/", { headers: as("ada") })).body).toEqual(["a", "ada a b c", "ada", "GET"]);
    expect(order).toEqual([
      "a in",
      "b in",
      "c in",
      "c out, with ada a b",
      "b out, with ada a",
      "a out, with undefined",
    ]);
  });

  test("the response waits for the commit", async () => {
    const committing = gate();
    const { steps, inTransaction } = ledger({ commit: () => committing.opened });
    await using server = await start(
      inTransaction.handle(
        count,
        writing(() => ok(1)),
      ),
      { way },
    );
    const answer = server.get("/");
    await eventually(() => expect(steps).toContain("write"));
    expect(await Promise.race([answer, sleep(30, "waiting")])).toBe("waiting");
    committing.open();
    expect((await answer).body).toBe(1);
    expect(steps).toEqual(COMMITTED);
  });

  test.each([
    ["throws", () => JSON.parse("{")],
    ["rejects", () => Promise.reject(new Error("a bug"))],
    ["gives a value that doesn't fit", () => ok("one")],
    ["gives an error that doesn't fit", () => fail(409, { code: 1 })],
    ["gives an undeclared status", () => fail(418)],
    ["gives nothing", () => undefined],
  ])("logic that %s rolls back", async (_, then) => {
    const { steps, inTransaction } = ledger();
    await using server = await start(inTransaction.handle(count, writing(then)), { way });
    expect((await server.get("/")).status).toBe(500);
    expect(steps).toEqual(ROLLED_BACK);
  });

  test("a value that an asynchronous refinement refuses rolls back", async () => {
    const { steps, inTransaction } = ledger();
    const refined = endpoint.get("/").out(json(z.int().refine(() => sleep(1, false))));
    await using server = await start(
      inTransaction.handle(
        refined,
        writing(() => ok(1)),
      ),
      { way },
    );
    expect((await server.get("/")).status).toBe(500);
    expect(steps).toEqual(ROLLED_BACK);
  });

  test("a commit that fails is a 500", async () => {
    const { inTransaction } = ledger({ commit: () => Promise.reject(new Error("could not serialize")) });
    await using server = await start(
      inTransaction.handle(
        count,
        writing(() => ok(1)),
      ),
      { way },
    );
    expect((await server.get("/")).status).toBe(500);
    expect(errorsOf(server)).toEqual(["could not serialize"]);
  });

  test("a declared error is a result, so it commits", async () => {
    const { steps, inTransaction } = ledger();
    await using server = await start(
      inTransaction.handle(
        count,
        writing(() => fail(409, "taken")),
      ),
      { way },
    );
    expect(await server.get("/")).toMatchObject({ status: 409, text: "taken" });
    expect(steps).toEqual(COMMITTED);
  });

  test("recover comes after the rollback", async () => {
    const { steps, inTransaction } = ledger();
    const recover = (thrown) => fail(409, `${thrown.message} after ${steps.join()}`);
    const logic = writing(() => Promise.reject(new Error("taken")));
    await using server = await start(inTransaction.handle(count, logic, { recover }), { way });
    expect(await server.get("/")).toMatchObject({ status: 409, text: `taken after ${ROLLED_BACK.join()}` });
  });

  test("a refused request opens no transaction", async () => {
    const { steps, inTransaction } = ledger();
    const admin = signedIn.use(inTransaction).and((name) => (name === "ada" ? ok(name) : fail(403)));
    const add = members
      .post("/{id}", { id: z.int() })
      .in({ count: json(z.int()) })
      .out(json(z.int()));
    await using server = await start(
      admin.handle(
        add,
        writing(() => ok(1)),
      ),
      { way, limits: { bodyBytes: 9 } },
    );
    const refused = [
      await server.post("/1", { json: 1 }),
      await server.post("/1", { json: 1, headers: as("nobody") }),
      await server.post("/1", { json: 1, headers: as("bob") }),
      await server.post("/x", { json: 1, headers: as("ada") }),
      await server.post("/1", { json: "one", headers: as("ada") }),
      await server.post("/1", { json: 1, headers: { ...as("ada"), accept: "text/html" } }),
      await server.post("/1", { json: 1234567890, headers: as("ada") }),
      await server.post("/1", { body: "1", headers: { ...as("ada"), "content-type": "text/csv" } }),
    ];
    expect(refused.map(({ status }) => status)).toEqual([401, 401, 403, 400, 400, 406, 413, 415]);
    expect(steps).toEqual([]);
    await server.post("/1", { json: 1, headers: as("ada") });
    expect(steps).toEqual(COMMITTED);
  });

  test("past a deadline, the connection is held until the logic ends, and then rolled back", async () => {
    const [{ steps, inTransaction }, working] = [ledger(), gate()];
    const slow = inTransaction.handle(count.limits({ deadlineMs: 200 }), async (_, { tx }) => {
      await working.opened;
      tx.write();
      return ok(1);
    });
    await using server = await start(slow, { way });
    expect((await server.get("/")).status).toBe(503);
    expect(steps).toEqual(["begin"]);
    working.open();
    await eventually(() => expect(steps).toEqual(ROLLED_BACK));
    expect(errorsOf(server)).toEqual([]);
  });

  test.each([
    ["goes on", () => {}, COMMITTED],
    ["heeds the signal", (signal) => signal.throwIfAborted(), ROLLED_BACK],
  ])("when the client leaves, the connection is held until logic that %s ends", async (_, heed, wanted) => {
    const [{ steps, inTransaction }, working, signals] = [ledger(), gate(), [] as AbortSignal[]];
    const slow = inTransaction.handle(count, async (_, { tx, signal }) => {
      signals.push(signal);
      await working.opened;
      tx.write();
      heed(signal);
      return ok(1);
    });
    await using server = await start(slow, { way });
    using client = await dial(server.port, head(`GET ${server.prefix}/ HTTP/1.1`));
    await eventually(() => expect(signals).toHaveLength(1));
    client.socket.destroy();
    await eventually(() => expect(signals[0]?.aborted).toBe(true));
    expect(steps).toEqual(["begin"]);
    working.open();
    await eventually(() => expect(steps).toEqual(wanted));
  });

  test("the connection is held even if an inner middleware stops waiting for the logic", async () => {
    const { steps, inTransaction } = ledger();
    const impatient = inTransaction.use((_, next) => Promise.race([next(), sleep(1, fail(409, "too slow"))]));
    const slow = impatient.handle(count, async (_, { tx }) => {
      await sleep(20);
      tx.write();
      throw new Error("late");
    });
    await using server = await start(slow, { way });
    await server.get("/");
    expect(steps.indexOf("release")).toBeGreaterThan(steps.indexOf("write"));
    expect(steps).toContain("write");
  });

  test.each([
    ["called next() twice", 1, async (_, next) => (await next(), next())],
    [
      "called next() twice",
      1,
      (_, next) =>
        next().then((first) =>
          Promise.resolve()
            .then(next)
            .catch(() => first),
        ),
    ],
    ["returned without calling next()", 0, () => {}],
    ["returned without calling next()", 0, () => ok(1)],
  ])("a middleware that %s gets a clear error", async (message, runs, around) => {
    const { steps, inTransaction } = ledger();
    const logic = vi.fn(() => ok(1));
    await using server = await start(inTransaction.use(around).handle(count.name("count"), logic), { way });
    expect((await server.get("/")).status).toBe(500);
    expect(errorsOf(server)).toEqual([
      expect.stringMatching(/^Middleware 2 of count \(GET \S+\) .*Call next\(\) once/),
    ]);
    expect(errorsOf(server)[0]).toContain(message);
    expect(logic).toHaveBeenCalledTimes(runs);
    expect(steps).toEqual(["begin", "rollback", "release"]);
  });

  test("a middleware may fail in place of the logic, or after it", async () => {
    const logic = vi.fn(() => ok(1));
    const picky = middleware(async ({ request }, next) => {
      if (request.headers["x-after"]) await next();
      return fail(409, "no");
    });
    await using server = await start(picky.handle(count, logic), { way });
    expect(await server.get("/")).toMatchObject({ status: 409, text: "no" });
    expect(logic).not.toHaveBeenCalled();
    expect(await server.get("/", { headers: { "x-after": "1" } })).toMatchObject({ status: 409, text: "no" });
  });

  test("a middleware that swallows the logic's exception doesn't make a success of it", async () => {
    const careless = middleware((_, next) => next().catch(() => {}));
    await using server = await start(
      careless.handle(count, () => Promise.reject(new Error("a bug"))),
      { way },
    );
    expect((await server.get("/")).status).toBe(500);
  });

  test("a streamed body outlives its middleware", async () => {
    const { steps, inTransaction } = ledger();
    async function* chunks() {
      yield await sleep(1, steps.join());
    }
    await using server = await start(
      inTransaction.handle(endpoint.get("/").out(stream()), () => ok(chunks())),
      { way },
    );
    expect((await server.get("/")).text).toBe("begin,commit,release");
  });

  test("a streamed body is closed when the commit fails", async () => {
    const { inTransaction } = ledger({ commit: () => Promise.reject(new Error("no")) });
    const cancel = vi.fn();
    const download = inTransaction.handle(endpoint.get("/").out(stream()), () =>
      ok(new ReadableStream({ cancel })),
    );
    await using server = await start(download, { way });
    expect((await server.get("/")).status).toBe(500);
    await eventually(() => expect(cancel).toHaveBeenCalledOnce());
  });

  test("it runs for a guard's public endpoints and protected pieces, and not for a piece in the record", async () => {
    const { steps, inTransaction } = ledger();
    const chain = signedIn.use(inTransaction);
    const api = { open: endpoint.get("/open"), apart: endpoint.get("/apart") };
    const served = chain.implement(api, { open: writing(ok), apart: handle(api.apart, () => ok()) });
    await using server = await start([served, chain.protect(handle(endpoint.get("/page"), () => ok()))], {
      way,
    });
    const stepsOf = async (path) => [
      (await server.get(path, { headers: as("ada") })).status,
      ...steps.splice(0),
    ];
    expect(await stepsOf("/open")).toEqual([204, ...COMMITTED]);
    expect(await stepsOf("/apart")).toEqual([204]);
    expect(await stepsOf("/page")).toEqual([204, "begin", "commit", "release"]);
  });

  test("a check and the logic may be Effects, and a defect rolls back", async () => {
    const [{ steps, inTransaction }, logic] = [ledger(), effectLogic()];
    const admin = signedIn.and(
      logic((name) => (name === "bob" ? Effect.fail(fail(403)) : Effect.succeed(ok(name)))),
    );
    const served = admin.use(inTransaction).handle(
      members.get("/"),
      logic((_, { tx, principal }) =>
        Effect.andThen(
          Effect.sync(tx.write),
          principal === "ada" ? Effect.succeed(ok()) : Effect.die("a bug"),
        ),
      ),
    );
    await using server = await start(served, { way });
    const stepsOf = async (name) => [
      (await server.get("/", { headers: as(name) })).status,
      ...steps.splice(0),
    ];
    expect(await stepsOf("bob")).toEqual([403]);
    expect(await stepsOf("ada")).toEqual([204, ...COMMITTED]);
    expect(await stepsOf("eve")).toEqual([500, ...ROLLED_BACK]);
  });
});

test("the testing kit runs checks and middleware, also among mocks", async () => {
  const { steps, inTransaction } = ledger();
  const api = { count, mine: members.get("/mine").out(json(z.int())) };
  const admin = signedIn.and((name) => (name === "ada" ? ok(name) : fail(403))).use(inTransaction);
  const overrides = {
    mine: admin.handle(
      api.mine,
      writing(() => ok(1)),
    ),
  };
  await using client = testClient(api, mockEndpoints(api, { overrides }));
  expect((await client.mine(undefined, { security: { token: "bob" } })).status).toBe(403);
  expect((await client.mine(undefined, { security: { token: "ada" } })).value).toBe(1);
  expect(steps).toEqual(COMMITTED);
});

test("what is no function is refused at once", () => {
  expect(() => middleware(undefined)).toThrow("middleware() takes a middleware or a function");
});
