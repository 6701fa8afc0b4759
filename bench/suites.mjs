import { routines } from "./harness/routines.mjs";
import { fromLaunch, fromLoaded } from "./harness/start-up.mjs";
import { calls, requests } from "./harness/throughput.mjs";

const THREE = ["hello", "params", "post"];
const FOUR = [...THREE, "list"];

const suite = (title, ours, baseline, workloads, target, more = {}) => ({
  title,
  measure: requests,
  ours,
  baseline,
  others: [],
  workloads,
  target,
  ...more,
});

/**
 * In each suite, `ours` must reach `target` times the speed of `baseline`. A target is one number, or one
 * for each workload. With `growth`, it is the most times as long that `ours` may take.
 */
export const SUITES = {
  serving: suite("Serving", "tapir", "fastify", FOUR, 0.95, { others: ["fastify-zod", "hono", "orpc"] }),
  domain: suite("Domain schemas", "tapir", "fastify", ["domain-list", "domain-post", "drizzle-list"], 0.9),
  dates: suite("A date in each item", "tapir", "fastify-zod", ["dated-list"], 2),
  refusals: suite("Refusals", "tapir", "fastify", ["bad-param", "not-found"], {
    "bad-param": 0.95,
    "not-found": 0.9,
  }),
  middleware: suite("A guard and a middleware, or two hooks", "tapir", "fastify", ["guarded"], 0.95),
  plugin: suite("The plugin", "tapir-plugin", "fastify", THREE, 0.95),
  metrics: suite("Metrics", "tapir-metrics", "fastify", THREE, 0.95),
  node: suite("The Node handler", "tapir-node", "fastify", THREE, 1),
  bun: suite("Bun", "tapir-bun", "hono-bun", ["params", "post"], 1),
  tracing: suite("Tracing", "tapir-tracing", "fastify-tracing", ["traced-hello"], 0.95),
  scale: suite("Many endpoints", "tapir-2000", "tapir-10", ["params"], 0.95),
  fetch: suite("The client on fetch", "tapir-fetch", "fetch", FOUR, 0.9, { measure: calls }),
  undici: suite("The client on undici", "tapir-undici", "pool", FOUR, 0.8, { measure: calls }),
  "start-up": suite("Start-up", "tapir-2000", "fastify-2000", ["params"], 1, { measure: fromLaunch }),
  linked: suite("Start-up with linked schemas", "tapir-linked-2000", "tapir-linked-500", ["params"], 6, {
    measure: fromLoaded,
    growth: true,
  }),
  "fast-paths": suite(
    "Fast paths",
    "fast",
    "plain",
    ["decode-order", "decode-domain", "decode-list", "decode-tree", "dates"],
    1,
    {
      measure: routines,
    },
  ),
};
