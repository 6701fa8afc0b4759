import { isBuiltin } from "node:module";
import { expect, test } from "vitest";
import { outputOf } from "../support/run.js";
import { alone, ENTRY_POINTS, withExtras } from "./installed.js";

const HOOKS = new URL("fixtures/print-imports.mjs", import.meta.url).href;

// The parts need these to read and write messages. They are small, and run in a browser.
const PARTS = ["zod", "content-disposition", "content-type", "cookie", "eventsource-parser"];
const SERVER = [...PARTS, "node", "fastify", "@fastify/busboy", "@fastify/send", "negotiator"];

/** All the packages that importing an entry point may load. "node" stands for Node's own modules. */
const MAY_LOAD = {
  "tapir-ts": PARTS,
  "tapir-ts/client": PARTS,
  "tapir-ts/undici": ["node", "undici"],
  "tapir-ts/server": SERVER,
  "tapir-ts/openapi": [...PARTS, "node", "openapi3-ts", "yaml"],
  "tapir-ts/metrics": [],
  "tapir-ts/prometheus": ["node", "prom-client"],
  "tapir-ts/opentelemetry": ["@opentelemetry/api"],
  "tapir-ts/datadog": [],
  "tapir-ts/effect": ["effect"],
  "tapir-ts/testing": [...SERVER, "fast-check"],
};

const NEEDS_AN_OPTIONAL_PEER = ["tapir-ts/effect", "tapir-ts/testing"];

async function packagesLoadedBy(name) {
  const code = `(await import("node:module")).register("${HOOKS}"); await import("${name}");`;
  const cwd = NEEDS_AN_OPTIONAL_PEER.includes(name) ? withExtras : alone;
  const printed = await outputOf(process.execPath, ["--input-type=module", "--eval", code], { cwd });
  const packages = printed
    .split("\n")
    .filter((specifier) => specifier && !specifier.startsWith("."))
    .map((specifier) => (isBuiltin(specifier) ? "node" : /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]));
  return [...new Set(packages)];
}

test.each(ENTRY_POINTS)("%s loads only what it may", async (name) => {
  const loaded = await packagesLoadedBy(name);
  expect(MAY_LOAD).toHaveProperty([name]);
  expect(loaded.filter((found) => !MAY_LOAD[name].includes(found))).toEqual([]);
});

test("what an entry point loads is seen", async () => {
  expect(await packagesLoadedBy("tapir-ts/server")).toEqual(expect.arrayContaining(["fastify", "node"]));
});
