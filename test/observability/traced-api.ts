import { once } from "node:events";
import { auth, endpoint, fail, json, ndjson, ok, query, webSocket } from "tapir-ts";
import { guard } from "tapir-ts/server";
import * as z from "zod";

const secured = endpoint.securityIn({ key: auth.apiKey(query("k", z.string())) });

export const api = {
  get: endpoint.get("/books/{id}", { id: z.int() }).out(json(z.int())).errorOut(404).errorOut(503),
  mine: secured.get("/mine").out(json(z.string())),
  crash: endpoint.get("/crash"),
  hang: endpoint.get("/hang"),
  lines: endpoint.get("/lines/{end}", { end: z.enum(["well", "badly", "never"]) }).out(ndjson(z.int())),
  echo: endpoint.get("/echo").out(webSocket({ client: z.string(), server: z.string() })),
  health: endpoint.get("/health"),
};

class ShelfError extends Error {}

const tick = () => new Promise(setImmediate);

/** An endpoint for each way that a request can go. `mark(name)` makes a span with the tracer under test. */
export function tracedEndpoints(mark) {
  const signedIn = guard(secured, async (_, { log }) => {
    await tick();
    mark("guard");
    log.info("in the guard");
    return ok("ann");
  });
  return signedIn.implement(api, {
    get: ({ id }) => (id === 404 || id === 503 ? fail(id) : ok(id)),
    mine: async (_, { principal, log }) => {
      await tick();
      mark("logic");
      log.child({ shelf: 3 }).info("in the logic");
      return ok(principal);
    },
    crash: () => {
      throw new ShelfError("the shelf fell");
    },
    hang: async (_, { signal, log }) => {
      log.info("hanging");
      await once(signal, "abort");
      return ok();
    },
    lines: ({ end }, { signal, log }) =>
      ok(
        (async function* () {
          yield 1;
          await tick();
          if (end === "badly") throw new ShelfError("the shelf fell");
          if (end === "never" && !signal.aborted) await once(signal, "abort");
          if (signal.aborted) return;
          mark("body");
          log.info("in the body");
          yield 2;
        })(),
      ),
    echo: () =>
      ok(async function* (messages) {
        for await (const message of messages) {
          mark("message");
          yield message;
        }
      }),
    health: () => ok(),
  });
}
