import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { datadogTracing } from "tapir-ts/datadog";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { startChild } from "../child-process.js";
import { callTool } from "../tool-call.js";
import { startAgent } from "./agent.js";

const SERVER = "test/observability/datadog/traced-server.ts";
const patiently = { timeout: 15_000 };

describe.each([
  { setUp: "preloaded", name: "fastify.request", env: { NODE_OPTIONS: "--import dd-trace/initialize.mjs" } },
  { setUp: "without plugins", name: "web.request", env: {} },
])("with dd-trace $setUp", ({ name, env }) => {
  let agent;
  let server;
  beforeAll(async () => {
    agent = await startAgent();
    server = await startChild(SERVER, {
      ...agent.env,
      DD_SERVICE: "books",
      DD_TRACE_FLUSH_INTERVAL: "0",
      ...env,
    });
  });
  afterAll(async () => {
    await server?.stop();
    await agent.close();
  });

  /** A new trace, begun by a caller whose span has the id 7. */
  function newTrace() {
    const id = randomBytes(16).toString("hex");
    const spans = () => agent.spans.filter((span) => BigInt(span.trace_id) === BigInt(`0x${id.slice(16)}`));
    const served = () => spans().filter((span) => Number(span.parent_id) === 7);
    return {
      id,
      headers: { traceparent: `00-${id}-0000000000000007-01` },
      spans,
      served,
      root: () => vi.waitUntil(() => served()[0], patiently),
    };
  }

  async function get(path) {
    const trace = newTrace();
    const response = await fetch(server.url + path, { headers: trace.headers });
    await response.text().catch(() => {});
    return { ...trace, root: await trace.root() };
  }

  test.each([
    ["/books/1", "GET /books/{id}", "200", 0],
    ["/books/404", "GET /books/{id}", "404", 0],
    ["/books/abc", "GET /books/{id}", "400", 0],
    ["/books/503", "GET /books/{id}", "503", 1],
    ["/limited/1", "GET /limited/{id}", "429", 0],
    ["/nowhere/1", "GET", "404", 0],
  ])("%s has one span, with the resource %s and the status %s", async (path, resource, status, error) => {
    const { root, spans } = await get(path);
    expect(root).toMatchObject({ name, resource, error, service: "books", type: "web" });
    expect(root.meta["http.status_code"]).toBe(status);
    expect(spans()).toHaveLength(1);
  });

  test("the route is the template", async () => {
    expect((await get("/books/1")).root.meta["http.route"]).toBe("/books/{id}");
  });

  test.each(["/crash", "/lines/badly"])("what %s throws is on the span, with its stack", async (path) => {
    expect((await get(path)).root).toMatchObject({
      error: 1,
      meta: { "error.message": "the shelf fell", "error.stack": expect.stringContaining("traced-api.ts") },
    });
  });

  test.each([
    ["/mine?k=x", ["guard", "logic"]],
    ["/lines/well", ["body"]],
  ])("the spans made for %s are its children", async (path, names) => {
    const { root, spans } = await get(path);
    expect(
      spans()
        .filter((span) => span.parent_id === root.span_id)
        .map((span) => span.name),
    ).toEqual(names);
  });

  test("an Effect's span is a child of the request's, and the parent of dd-trace's spans", async () => {
    const { root, spans } = await get("/effect");
    const [effect, plain] = ["effect", "plain"].map((wanted) => spans().find((span) => span.name === wanted));
    expect(effect).toMatchObject({ parent_id: root.span_id, meta: { shelf: "a" } });
    expect(plain.parent_id).toBe(effect.span_id);
  });

  test("no query value reaches the agent", async () => {
    const { root } = await get("/mine?k=hunter2");
    expect(root.meta["http.url"]).toBe(`${server.url}/mine`);
    expect(JSON.stringify(root.meta)).not.toContain("hunter2");
  });

  test("the log has the trace's id and the span's", async () => {
    const { id, root } = await get("/mine?k=x");
    await expect
      .poll(
        () => server.records().find((line) => line.trace_id === id && line.msg === "in the logic"),
        patiently,
      )
      .toMatchObject({ span_id: root.span_id.toString(16).padStart(16, "0") });
  });

  test("the trace of an ignored endpoint is marked to be dropped", async () => {
    await fetch(`${server.url}/health`);
    const span = await vi.waitUntil(
      () => agent.spans.find((span) => span.resource === "GET /health"),
      patiently,
    );
    expect(span.metrics._sampling_priority_v1).toBe(-1);
  });

  test("a WebSocket has one span, with its resource", async () => {
    const trace = newTrace();
    const socket = new WebSocket(`${server.url}/echo`, { headers: trace.headers });
    await once(socket, "open");
    socket.send('"hello"');
    await once(socket, "message");
    socket.close();
    await vi.waitUntil(() => trace.spans().some((span) => span.name === "message"), patiently);
    await get("/books/1");
    expect(trace.served()).toMatchObject([
      { resource: "GET /echo", meta: { "http.status_code": "101", "http.route": "/echo" } },
    ]);
  });

  test("requests with no trace in their headers don't join the trace of the start-up", async () => {
    for (const _ of [1, 2]) await (await fetch(`${server.url}/lines/well`)).text();
    const roots = () =>
      agent.spans.filter((span) => span.resource === "GET /lines/{end}" && !Number(span.parent_id));
    await expect.poll(() => new Set(roots().map((span) => span.trace_id)).size, patiently).toBe(2);
    // On a busy machine dd-trace's first delivery times out, and is made again seconds later.
    await expect
      .poll(() => agent.spans.filter((span) => span.name === "start-up"), patiently)
      .toMatchObject([{ resource: "start-up" }]);
  });

  test("a request injected during another doesn't rename that one's span", async () => {
    const { served } = await get("/inject");
    await expect
      .poll(
        () =>
          served()
            .map((span) => span.resource)
            .sort(),
        patiently,
      )
      .toEqual(["GET /books/{id}", "GET /inject"]);
  });

  test("an MCP tool call has its own span, inside that of its request", async () => {
    const trace = newTrace();
    await callTool(server.url, "get", { id: 404 }, trace.headers);
    const root = await trace.root();
    expect(root).toMatchObject({ resource: "POST /mcp", meta: { "http.status_code": "200" } });
    // dd-trace has a plugin for the MCP SDK, whose span comes between the two.
    const parent = trace.spans().find((span) => span.type === "mcp") ?? root;
    expect(trace.spans().filter((span) => span !== root && span !== parent)).toMatchObject([
      { resource: "GET /books/{id}", parent_id: parent.span_id, meta: { "http.status_code": "404" } },
    ]);
  });

  test("with the agent down, requests are unharmed", async () => {
    agent.down = true;
    await vi.waitFor(async () => {
      expect(await (await fetch(`${server.url}/books/1`)).json()).toBe(1);
      expect(agent.resets).toBeGreaterThan(1);
    }, patiently);
    await agent.close();
    for (const id of [2, 3, 4]) expect(await (await fetch(`${server.url}/books/${id}`)).json()).toBe(id);
    expect(server.stderr()).toBe("");
  });
});

test("anything but a tracer is refused at start-up", () => {
  expect(() => datadogTracing({ increment() {} })).toThrow(/takes the tracer of dd-trace/);
});
