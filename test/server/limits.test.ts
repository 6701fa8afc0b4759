import { endpoint, file, form, json, multipart, ndjson, ok, query, text } from "tapir-ts";
import { handle } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";
import { dial, eventually, head, recorder } from "./wire.js";

const accept = (described) => handle(described, () => ok());
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const pairs = (count) => Array.from({ length: count }, () => "a=1").join("&");
const typed = (type, body) => ({ headers: { "content-type": type }, body });
const FORM = "application/x-www-form-urlencoded";
const upload = endpoint.post("/").in({ body: text() });

describe.each(WAYS)("under %s", (way) => {
  describe.each([
    [
      "depth",
      128,
      "JSON",
      { body: json(z.unknown()) },
      (size) => ["/", typed("application/json", nested(size))],
    ],
    ["parameters", 1000, "a query", { a: query(z.array(z.int())) }, (size) => [`/?${pairs(size)}`]],
    [
      "parameters",
      1000,
      "a form",
      { body: form(z.object({ a: z.array(z.int()) })) },
      (size) => ["/", typed(FORM, pairs(size))],
    ],
  ] as any[])("the limit on %s (%i) of %s", (name, usual, _, inputs, requestOf) => {
    test.each([
      ["by default", {}, {}, usual],
      ["of the server", { [name]: 5 }, {}, 5],
      ["of an endpoint", { [name]: 5 }, { [name]: 9 }, 9],
    ])("%s passes at the limit, and gives 400 past it", async (_, limits, own, limit) => {
      await using server = await start(accept(endpoint.post("/").in(inputs).limits(own)), { way, limits });
      const post = (size) => server.post(...(requestOf(size) as [string, object]));
      expect((await post(limit)).status).toBe(204);
      expect((await post(limit + 1)).body).toMatchObject({
        status: 400,
        detail: expect.stringContaining(String(limit)),
      });
    });
  });

  test.each([
    ["the server", { bodyPauseMs: 30 }, {}],
    ["an endpoint", {}, { bodyPauseMs: 30 }],
  ])(
    "a body that pauses past the limit of %s gets 408, and its connection is closed",
    async (_, limits, own) => {
      await using server = await start(accept(upload.limits(own)), { way, limits });
      using peer = await dial(
        server.port,
        `${head(`POST ${server.prefix}/ HTTP/1.1`, "content-type: text/plain", "content-length: 9")}half`,
      );
      await peer.closed;
      expect(peer.text).toMatch(/^HTTP\/1.1 408 .*connection: close.*paused for more than 30 ms/s);
    },
  );

  // Such a client, like Python's, reads nothing until it has written all. A reset would lose it the answer.
  describe.each([
    ["HTTP/1.1", "keep-alive"],
    // Under a fetch handler, it is the runtime that closes.
    ...(way === "toFetchHandler"
      ? []
      : [
          ["HTTP/1.1", "close"],
          ["HTTP/1.0", "close"],
        ]),
  ])("a client that sends 16 MiB before it reads, by %s with %s", (version, connection) => {
    const size = 16 * 2 ** 20;
    const cases = [
      [413, "/", "text/plain", `content-length: ${size}`],
      [415, "/", "image/png", `content-length: ${size}`],
      [404, "/nowhere", "text/plain", `content-length: ${size}`],
      ...(version === "HTTP/1.1" ? [[413, "/", "text/plain", "transfer-encoding: chunked"]] : []),
    ] as [number, string, string, string][];

    test.each(cases)("receives its %i (%s, %s, %s)", async (status, path, type, framing) => {
      const seen = recorder();
      // Hono's server would close after 500 ms, which a busy machine may need for the upload.
      const patient = way === "toFetchHandler" && { adapter: { autoCleanupIncoming: false } };
      await using server = await start(accept(upload), { way, interceptors: [seen], ...patient });
      const first = head(
        `POST ${server.prefix}${path} ${version}`,
        `connection: ${connection}`,
        `content-type: ${type}`,
        framing,
      );
      using peer = await dial(server.port, first, { allowHalfOpen: true });
      const [before, after] = framing.includes("chunked")
        ? [`${size.toString(16)}\r\n`, "\r\n0\r\n\r\n"]
        : ["", ""];
      peer.socket.pause();
      expect(
        await new Promise((resolve) => peer.socket.write(before + "x".repeat(size) + after, resolve)),
      ).toBeFalsy();
      peer.socket.resume();
      await peer.receives(`"status":${status}`);
      await eventually(() => expect(seen.ended).toEqual([`completed ${status}`]));
    });
  });
});

test("a file that declares 4 GiB gets 413 at once, even with no limit", async () => {
  await using server = await start(accept(endpoint.post("/").in({ body: file() })), {
    limits: { uploadBytes: Infinity },
  });
  using peer = await dial(
    server.port,
    head("POST / HTTP/1.1", "content-type: image/png", `content-length: ${2 ** 32}`),
  );
  await peer.receives("urn:tapir:refusal:too-large");
  expect(peer.statuses()).toEqual([413]);
});

test("headers that take too long get 408", async () => {
  await using server = await start(accept(upload), { limits: { headersTimeoutMs: 50 } });
  using peer = await dial(server.port, "POST / HTTP/1.1\r\n");
  await peer.closed;
  expect(peer.text).toMatch(/^HTTP\/1.1 408 .*urn:tapir:refusal:request-timeout/s);
});

test.each([
  [undefined, 30_000],
  [Infinity, 0],
])("a headersTimeoutMs of %s is Node's %i", async (headersTimeoutMs, nodes) => {
  await using server = await start(accept(upload), { limits: { headersTimeoutMs } });
  expect(server.app.server.headersTimeout).toBe(nodes);
});

test.each([
  [431, "too-large", head(`GET /${"a".repeat(8 * 2 ** 20)} HTTP/1.1`)],
  [400, "invalid-input", "no request\r\n\r\n"],
])("what Node can't read gets a %i, %s", async (status, code, request) => {
  await using server = await start(accept(upload));
  using peer = await dial(server.port, request);
  await peer.closed;
  expect(peer.statuses()).toEqual([status]);
  expect(JSON.parse(peer.text.split("\r\n\r\n")[1]!)).toMatchObject({
    status,
    type: `urn:tapir:refusal:${code}`,
  });
});

describe("a body of up to 1 MiB in which every item is wrong", () => {
  const items = (item) => Array.from({ length: Math.floor(2 ** 20 / (item.length + 1)) - 1 }, () => item);
  const array = (item) => typed("application/json", `[${items(item).join(",")}]`);
  const Wide = z.object(
    Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`field${index}`, z.string()])),
  );
  const Tree = z.lazy(() => z.array(Tree));
  const keys = Array.from({ length: 80_000 }, (_, index) => `"k${index}":0`).join(",");
  const part = '--b\r\ncontent-disposition: form-data; name="a"\r\n\r\nx\r\n';

  test.each([
    ["strings", json(z.array(z.string())), array("0")],
    ["objects of 30 fields", json(z.array(Wide)), array("{}")],
    ["a union", json(z.array(z.union([Wide, z.boolean(), z.array(z.string())]))), array("{}")],
    ["refined numbers", json(z.array(z.int().refine((value) => value > 0))), array("0")],
    ["dates", json(z.array(z.date())), array('"x"')],
    ["a record", json(z.record(z.string(), z.string())), typed("application/json", `{${keys}}`)],
    ["unknown keys", json(z.strictObject({})), typed("application/json", `{${keys}}`)],
    [
      "a tree, 100 levels down",
      json(Tree),
      typed("application/json", nested(100).replace("[]", `[${"0,".repeat(500_000)}0]`)),
    ],
    ["a form", form(z.object({ a: z.array(z.date()) })), typed(FORM, pairs(1000))],
    [
      "parts",
      multipart(z.object({ a: z.array(z.int()) })),
      typed("multipart/form-data; boundary=b", `${part.repeat(1000)}--b--`),
    ],
  ] as any[])("as %s, gets a short refusal", async (_, body, request) => {
    await using server = await start(accept(endpoint.post("/").in({ body })));
    const { status, body: problem, bytes } = await server.post("/", request);
    expect(status).toBe(400);
    expect(problem.errors.length).toBeLessThanOrEqual(20);
    expect(bytes.length).toBeLessThan(16_384);
  });

  test("as a stream, is refused at the first", async () => {
    const reads = handle(endpoint.post("/").in({ lines: ndjson(z.string()) }), async ({ lines }) => {
      for await (const _ of lines);
      return ok();
    });
    await using server = await start(reads);
    const { body } = await server.post("/", typed("application/x-ndjson", items("0").join("\n")));
    expect(body.errors).toMatchObject([{ pointer: "/0" }]);
  });
});
