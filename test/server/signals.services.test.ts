import { describe, expect, test } from "vitest";
import { startInstance } from "./instance.js";
import { dial, eventually, head } from "./wire.js";

describe.concurrent("a server in a process of its own", { timeout: 90_000 }, () => {
  test.each(["SIGTERM", "SIGINT"])(
    "drains at %s, even if it comes twice, and exits by itself",
    async (signal) => {
      using instance = await startInstance();
      using ticks = await dial(instance.port, head("GET /ticks HTTP/1.1"));
      await ticks.receives("data: 0");
      const order = fetch(`${instance.url}/orders/1/500`);
      await eventually(() => expect(instance.lines).toEqual(["order 1"]));
      instance.kill(signal);
      instance.kill(signal);
      expect(await (await order).json()).toMatchObject({ id: 1 });
      expect([await instance.exited, instance.lines]).toEqual([0, ["order 1", "closed"]]);
      expect(ticks.text).toMatch(/\r\n0\r\n\r\n$/);
    },
  );

  test("cuts the grace short at a later signal", async () => {
    using instance = await startInstance();
    using order = await dial(instance.port, head("GET /orders/1/600000 HTTP/1.1"));
    await eventually(() => expect(instance.lines).toEqual(["order 1"]));
    const impatience = setInterval(() => instance.kill("SIGINT"), 600);
    await order.closed.finally(() => clearInterval(impatience));
    expect(order.text).toBe("");
  });

  test("exits with 1 if onClosed throws, and is not kept from the signal by a producer that never waits", async () => {
    using instance = await startInstance({ FAIL_TO_CLOSE: "1" });
    using flood = await dial(instance.port, head("GET /flood HTTP/1.1"));
    await flood.receives("data: 0");
    instance.kill("SIGTERM");
    expect(await instance.exited).toBe(1);
  });
});
