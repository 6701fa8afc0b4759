const server = (label, module, settings = {}) => ({ role: "server", label, module, settings });
const client = (label, module, settings = {}) => ({ role: "client", label, module, settings });

/** The workloads have five endpoints. Fillers, each with a schema of its own, make up the rest. */
const endpoints = (count) => ({ fillers: count - 5 });

const contenders = {
  tapir: server("tapir-ts", "servers/tapir.mjs"),
  fastify: server("Fastify, JSON Schemas", "servers/fastify.mjs"),
  "fastify-zod": server("fastify-type-provider-zod", "rivals/fastify-zod.mjs"),
  hono: server("Hono (responses unchecked)", "rivals/hono.mjs"),
  orpc: server("oRPC", "rivals/orpc.mjs"),
  "tapir-metrics": server("tapir-ts, Prometheus", "servers/tapir-metrics.mjs"),
  "tapir-tracing": server("tapir-ts, OpenTelemetry", "servers/tapir-tracing.mjs"),
  "fastify-tracing": server("Fastify, span by hand", "servers/fastify-tracing.mjs"),
  "tapir-10": server("tapir-ts, 10 endpoints", "servers/tapir.mjs", endpoints(10)),
  "tapir-2000": server("tapir-ts, 2,000 endpoints", "servers/tapir.mjs", endpoints(2000)),
  "fastify-2000": server("Fastify, 2,000 routes", "servers/fastify.mjs", endpoints(2000)),
  fetch: client("bare fetch", "clients/bare.mjs"),
  "tapir-fetch": client("tapir-ts on fetch", "clients/tapir.mjs"),
  pool: client("bare Pool.request", "clients/bare.mjs", { pooled: true }),
  "tapir-undici": client("tapir-ts on undici", "clients/tapir.mjs", { pooled: true }),
};

export const CONTENDERS = Object.fromEntries(
  Object.entries(contenders).map(([name, contender]) => [name, { name, ...contender }]),
);
