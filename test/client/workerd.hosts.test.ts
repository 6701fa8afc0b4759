import { build } from "esbuild";
import { Miniflare } from "miniflare";
import { fail, ok } from "tapir-ts";
import { implement } from "tapir-ts/server";
import { afterAll, beforeAll, expect, test } from "vitest";
import { root } from "../support/run.js";
import { start } from "../support/server.js";
import { api } from "./workerd/api.js";

const endpoints = implement(api, {
  get: ({ id }) => (id === 1 ? ok({ added: new Date(0) }) : fail(404)),
  slow: (_, { signal }) => new Promise((resolve) => signal.addEventListener("abort", () => resolve(ok()))),
  login: () => ok({ value: "ada" }),
  whoAmI: ({ session }) => ok(session),
  upload: async ({ form }) => ok([form.file.name, await form.file.text()]),
  async sum({ numbers }) {
    let sum = 0;
    for await (const number of numbers) sum += number;
    return ok(sum);
  },
  resumed: ({ after }) =>
    ok(
      (async function* () {
        yield { id: "é€", data: after ?? "first" };
        await new Promise((resolve) => setTimeout(resolve, 200));
        if (!after) throw new Error("broken on purpose");
      })(),
    ),
  double: () =>
    ok(async function* (numbers) {
      for await (const number of numbers) yield BigInt(number) * 2n;
    }),
  redirect: ({ to }) => ok(to),
});

let server, worker;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: ["test/client/workerd/worker.ts"],
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    write: false,
    alias: { "#codecs": "./src/client/codecs/standard.ts", "#socket": "./src/client/socket/standard.ts" },
  });
  server = await start(endpoints, { shutdown: { graceMs: 0 } });
  worker = new Miniflare({
    modules: [{ type: "ESModule", path: "worker.js", contents: outputFiles[0].text }],
    compatibilityDate: "2025-09-01",
    cf: false,
    bindings: { baseUrl: server.url },
  });
});

afterAll(async () => {
  await worker?.dispose();
  await server?.close();
});

test.each([
  ["results", [0, 404]],
  ["timeout", "timeout"],
  ["cookies", ["ada", "eve"]],
  ["multipart", ["é.txt", "ab"]],
  ["streamedUpload", 6],
  ["reconnect", ["first", "é€"]],
  ["webSocket", 42],
  ["redirects", ["/books/1", 200]],
])("in workerd, the client does %s", async (name, expected) => {
  const response = await worker.dispatchFetch(`http://localhost/${name}`);
  expect(await response.json()).toEqual(expected);
});
