import { datadogMetrics } from "tapir-ts/datadog";
import { expect, test } from "vitest";
import { start } from "../../support/server.js";
import { startChild } from "../child-process.js";
import { measuredApi, open, patiently } from "../metrics/measured-api.js";
import { statsdAgent } from "../metrics/readers.js";
import { startAgent } from "./agent.js";

const measured = (client, options?, logic = measuredApi()) =>
  start(logic.endpoints, { way: "toFastify", interceptors: [datadogMetrics(client, options).interceptor()] });

const gauges = (agent) => () => agent.packets().flatMap(({ type, value }) => (type === "g" ? [value] : []));

test.each([
  [{}, "/books/1", "tapir.", "h", "/api/books/:id"],
  [{ namespace: "shop.http", distribution: true }, "/files/a/b", "shop.http.", "d", "/api/files/:rest"],
  [{ namespace: "" }, "/health", "", "h", "/api/health"],
])("with %j, the packets of %s", async (options, path, prefix, type, template) => {
  await using agent = await statsdAgent();
  await using server = await measured(agent.client, options);
  await server.get(path);
  const tags = `#path:${template},method:GET`;
  await expect
    .poll(() => agent.lines.map((line) => line.replace(/seconds:[\d.e-]+/, "seconds:T")), patiently)
    .toEqual([
      `${prefix}request_active.count:1|g|${tags}`,
      `${prefix}request_duration_seconds:T|${type}|${tags},status:2xx,phase:headers`,
      `${prefix}request_active.count:0|g|${tags}`,
      `${prefix}request_total.count:1|c|${tags},status:2xx`,
      `${prefix}request_duration_seconds:T|${type}|${tags},status:2xx,phase:body`,
    ]);
});

test("two instances on one client keep one gauge, which the client's sample rate doesn't thin", async () => {
  await using agent = await statsdAgent({ sampleRate: 0.000001 });
  const logic = measuredApi();
  await using first = await measured(agent.client, {}, logic);
  await using second = await measured(agent.client, {}, logic);
  for (const { url } of [first, second]) open(`${url}/waits`);
  await logic.waiting(2);
  logic.release();
  await expect.poll(gauges(agent), patiently).toEqual([1, 2, 1, 0]);
});

test("a label's value can't add a tag or a packet", async () => {
  await using agent = await statsdAgent();
  const labels = { forRequest: { note: () => "a,b:c|#d\nevil:1|c" } };
  await using server = await measured(agent.client, { labels });
  await server.get("/books/1");
  await expect
    .poll(() => agent.lines[0], patiently)
    .toBe("tapir.request_active.count:1|g|#note:a_b:c__d_evil:1_c");
});

test("with the agent down, requests are unharmed", async () => {
  await using agent = await statsdAgent();
  await using server = await measured(agent.client);
  await agent.stop();
  for (const id of [1, 2, 3])
    expect(await server.get(`/books/${id}`)).toMatchObject({ status: 200, body: "Flatland" });
});

test("a client that throws is logged, and the gauge is right again once it works", async () => {
  await using agent = await statsdAgent();
  await using server = await measured(agent.client);
  agent.client.gauge = () => {
    delete agent.client.gauge;
    throw new Error("no socket");
  };
  expect((await server.get("/books/1")).status).toBe(200);
  await server.get("/books/1");
  await expect.poll(gauges(agent), patiently).toEqual([0, 1, 0]);
  expect(server.logs.filter(({ err }) => err)).toMatchObject([{ err: { message: "no socket" } }]);
});

test("what is not a client, and a bad namespace, are refused at start-up", () => {
  expect(() => datadogMetrics({ host: "localhost" })).toThrow("takes a client of hot-shots");
  expect(() => datadogMetrics({ gauge() {} }, { namespace: "shop." })).toThrow('The namespace "shop."');
});

test("the Datadog example sends its metrics and its trace", async () => {
  await using statsd = await statsdAgent();
  const agent = await startAgent();
  await using _ = { [Symbol.asyncDispose]: agent.close };
  const env = { ...agent.env, DD_AGENT_HOST: "127.0.0.1", DD_DOGSTATSD_PORT: String(statsd.port) };
  await using example = await startChild("examples/datadog/main.ts", env);
  expect((await fetch(`${example.url}/books/9`)).status).toBe(404);
  expect(await example.stop()).toBe(0);
  await expect
    .poll(() => agent.spans.map(({ resource }) => resource), patiently)
    .toContain("GET /books/{id}");
  await expect
    .poll(() => statsd.packets().filter(({ type }) => type === "c"), patiently)
    .toEqual(
      expect.arrayContaining([
        expect.objectContaining({ name: "bookshop.misses", value: 1 }),
        expect.objectContaining({ name: "tapir.request_total.count", value: 1 }),
      ]),
    );
});
