import { calls, requests, startUp } from "./harness/measures.mjs";

const FOUR = ["hello", "params", "post", "list"];

/** In each suite, `ours` must reach `target` times the speed of `baseline`, on every workload. */
export const SUITES = {
  workloads: {
    title: "Serving",
    measure: requests,
    workloads: FOUR,
    ours: "tapir",
    baseline: "fastify",
    others: ["fastify-zod", "hono", "orpc"],
    target: 0.95,
  },
  dates: {
    title: "A date in each item",
    measure: requests,
    workloads: ["dated-list"],
    ours: "tapir",
    baseline: "fastify-zod",
    target: 2,
  },
  metrics: {
    title: "Metrics",
    measure: requests,
    workloads: FOUR,
    ours: "tapir-metrics",
    baseline: "tapir",
    target: 0.95,
  },
  tracing: {
    title: "Tracing",
    measure: requests,
    workloads: ["traced-hello"],
    ours: "tapir-tracing",
    baseline: "fastify-tracing",
    target: 0.95,
  },
  fetch: {
    title: "The client on fetch",
    measure: calls,
    workloads: FOUR,
    ours: "tapir-fetch",
    baseline: "fetch",
    target: 0.9,
  },
  undici: {
    title: "The client on undici",
    measure: calls,
    workloads: FOUR,
    ours: "tapir-undici",
    baseline: "pool",
    target: 0.8,
  },
  scale: {
    title: "Many endpoints",
    measure: requests,
    workloads: ["params"],
    ours: "tapir-2000",
    baseline: "tapir-10",
    target: 0.95,
  },
  "start-up": {
    title: "Start-up",
    measure: startUp,
    workloads: ["params"],
    ours: "tapir-2000",
    baseline: "fastify-2000",
    target: 1,
  },
};
