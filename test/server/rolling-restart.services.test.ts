import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { startInstance } from "./instance.js";
import { nginxPath, startNginx } from "./nginx.js";
import { eventually } from "./wire.js";

const CLIENTS = 8;

/** Places orders without a pause, by GET and by POST, until it is stopped. */
function steadyLoad(url) {
  const [failures, servedBy] = [[] as string[], [] as number[]];
  let [placed, stopped] = [0, false];
  async function place(id) {
    const ms = id % 5 === 0 ? 60 : 0;
    const response = await (id % 2
      ? fetch(`${url}/orders/${id}/${ms}`)
      : fetch(`${url}/orders`, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: JSON.stringify({ id, ms }),
        }));
    const text = await response.text();
    if (!response.ok || JSON.parse(text).id !== id) throw new Error(`${response.status} ${text}`);
    servedBy.push(JSON.parse(text).pid);
  }
  const clients = Array.from({ length: CLIENTS }, async () => {
    for (;;) {
      if (stopped) return;
      const id = placed++;
      await place(id).catch((error) => failures.push(`order ${id}: ${error}`));
    }
  });
  async function stop() {
    stopped = true;
    await Promise.all(clients);
    return { placed, failures };
  }
  const reaches = ({ pid }) =>
    eventually(() => expect(servedBy.filter((each) => each === pid).length).toBeGreaterThan(50));
  const avoids = ({ pid }) => eventually(() => expect(servedBy.slice(-30)).not.toContain(pid));
  return { reaches, avoids, stop, [Symbol.asyncDispose]: () => stop().then(() => {}) };
}

/** As the manual's script does. */
async function pollUntil(done, url) {
  while ((await Promise.race([done, sleep(50, "waiting")])) === "waiting") await (await fetch(url)).text();
}

test.skipIf(!nginxPath)(
  "behind nginx, two instances restart in turn, and no request fails or runs twice",
  { timeout: 120_000 },
  async () => {
    const all: Awaited<ReturnType<typeof startInstance>>[] = [];
    onTestFinished(() => all.forEach((instance) => instance[Symbol.dispose]()));
    async function launch(port = 0) {
      const instance = await startInstance({ PORT: String(port), DELAY_MS: "3000" });
      all.push(instance);
      return instance;
    }
    const old = await Promise.all([launch(), launch()]);
    await using nginx = await startNginx(old.map(({ port }) => port));
    await using load = steadyLoad(nginx.url);
    await Promise.all(old.map(load.reaches));

    for (const instance of old) {
      instance.kill("SIGTERM");
      const polling = pollUntil(instance.exited, `${nginx.url}/readyz`);
      // A request is lost only in a rare race with the closing port. So see that nginx turns away before that.
      await load.avoids(instance);
      expect((await fetch(`${instance.url}/healthz`)).status).toBe(200);
      await polling;
      expect(await instance.exited).toBe(0);
      await load.reaches(await launch(instance.port));
    }

    const { placed, failures } = await load.stop();
    expect(failures).toEqual([]);
    for (const instance of all) instance.kill("SIGTERM");
    await Promise.all(all.map(({ exited }) => exited));
    expect(all.flatMap(({ lines }) => lines).filter((line) => line.startsWith("order"))).toHaveLength(placed);
  },
);
