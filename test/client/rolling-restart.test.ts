import { once } from "node:events";
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { endpoint, header, ok, sse } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { describe, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";
import { TRANSPORTS } from "./transports.js";

const LAST = 30;
const Order = z.object({ id: z.int(), replica: z.int() });

/** Sends each connection to the oldest replica that is still in the list. */
async function balancerOver(replicas) {
  const balancer = createServer((socket) =>
    pipeline(socket, connect(replicas[0].port, "127.0.0.1"), socket, () => {}),
  );
  await once(balancer.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void balancer.close());
  return `http://127.0.0.1:${balancer.address().port}`;
}

describe.each(TRANSPORTS)("through a rolling restart, a client on $name", ({ transport }) => {
  test.each([undefined, "[DONE]"])("gets every event once, with done: %s", async (done) => {
    const live = endpoint
      .get("/orders")
      .in({ after: header("last-event-id", z.int().default(0)) })
      .out(sse(Order, { done }));

    // A replica has ten orders to tell of. Then it waits for more, and ends quietly when it is told to stop.
    async function* orders(replica, after, signal) {
      for (let id = after + 1; id <= replica * 10; id++) {
        await sleep(1);
        yield { id: String(id), data: { id, replica } };
      }
      if (replica * 10 < LAST && !signal.aborted) await once(signal, "abort");
    }
    const startReplica = (replica) =>
      start(handle(live, ({ after }, { signal }) => ok(orders(replica, after, signal))));

    const replicas = await Promise.all([1, 2, 3].map(startReplica));
    const stopping = [];
    onTestFinished(() => Promise.all([...stopping, ...replicas.map((replica) => replica.close())]));
    const baseUrl = await balancerOver(replicas);

    const received = [];
    const call = createClient(live, { baseUrl, transport, reconnect: { delayMs: 5 } });
    for await (const { data } of unwrap(await call())) {
      received.push(data);
      // The first stops in the middle of its orders, and the second while it is idle.
      if (data.id === 3 || data.id === 20) stopping.push(replicas.shift().close());
    }
    expect(received.map(({ id }) => id)).toEqual(Array.from({ length: LAST }, (_, index) => index + 1));
    expect([...new Set(received.map(({ replica }) => replica))]).toEqual([1, 2, 3]);
  });
});
