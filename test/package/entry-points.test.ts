import { isBuiltin } from "node:module";
import { expect, test } from "vitest";
import { outputOf } from "../support/run.js";
import { alone, ENTRY_POINTS, withExtras } from "./installed.js";

const HOOKS = new URL("fixtures/print-imports.mjs", import.meta.url).href;

// What describing an endpoint needs: zod, and small parsers that run in a browser. Every user has these loaded.
const CORE = ["zod", "content-disposition", "cookie", "eventsource-parser"];
// Node runs these tests, so a handler's uploads and compression come from Node's modules.
const PIPELINE = ["node", "@fastify/busboy", "content-type", "negotiator"];
const SERVER = [...PIPELINE, "fastify", "@fastify/send"];

/** The other packages that importing an entry point may load. "node" stands for Node's own modules. */
const MAY_LOAD = {
  "tapir-ts": [],
  "tapir-ts/client": [],
  "tapir-ts/undici": ["node", "undici"],
  "tapir-ts/server": SERVER,
  "tapir-ts/fetch": PIPELINE,
  "tapir-ts/node": [...PIPELINE, "@fastify/send"],
  "tapir-ts/openapi": ["yaml"],
  "tapir-ts/monitoring": [],
  "tapir-ts/query": ["@tanstack/query-core"],
  "tapir-ts/mcp": [...PIPELINE, "@modelcontextprotocol/server"],
  "tapir-ts/metrics": [],
  // prom-client loads @opentelemetry/api too, for exemplars.
  "tapir-ts/prometheus": ["node", "negotiator", "prom-client", "@opentelemetry/api"],
  "tapir-ts/opentelemetry": ["@opentelemetry/api"],
  "tapir-ts/datadog": ["node"],
  "tapir-ts/effect": ["effect", "negotiator"],
  "tapir-ts/testing": [...SERVER, "undici"],
};

const NEEDS_AN_OPTIONAL_PEER = ["tapir-ts/effect", "tapir-ts/query", "tapir-ts/mcp"];

async function packagesLoadedBy(name) {
  const code = `(await import("node:module")).register("${HOOKS}"); await import("${name}");`;
  const cwd = NEEDS_AN_OPTIONAL_PEER.includes(name) ? withExtras : alone;
  const printed = await outputOf(process.execPath, ["--input-type=module", "--eval", code], { cwd });
  const packages = printed
    .split("\n")
    .filter((specifier) => /^[^.#]/.test(specifier))
    .map((specifier) => (isBuiltin(specifier) ? "node" : /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]));
  return [...new Set(packages)];
}

test.each(ENTRY_POINTS)("%s loads only what it may", async (name) => {
  const loaded = await packagesLoadedBy(name);
  expect(MAY_LOAD).toHaveProperty([name]);
  expect(loaded.filter((found) => ![...CORE, ...MAY_LOAD[name]].includes(found))).toEqual([]);
});

test("what an entry point loads is seen", async () => {
  expect(await packagesLoadedBy("tapir-ts/server")).toEqual(expect.arrayContaining(["fastify", "node"]));
});
