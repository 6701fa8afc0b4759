const server = (label, module, settings = {}) => ({ role: "server", label, module, settings });
const onBun = (label, module) => ({ ...server(label, module), runtime: "bun" });
const client = (label, module, settings = {}) => ({ role: "client", label, module, settings });
const routine = (label) => ({ role: "routine", label });

/** The workloads have five endpoints. Fillers, each with a schema of its own, make up the rest. */
const endpoints = (count) => ({ fillers: count - 5 });

const contenders = {
  tapir: server("tapir-ts", "servers/tapir.mjs", { domain: true }),
  fastify: server("Fastify, JSON Schemas", "servers/fastify.mjs", { domain: true }),
  "fastify-zod": server("fastify-type-provider-zod", "rivals/fastify-zod.mjs"),
  hono: server("Hono (responses unchecked)", "rivals/hono.mjs"),
  orpc: server("oRPC", "rivals/orpc.mjs"),
  "tapir-plugin": server("toFastify", "servers/tapir-plugin.mjs"),
  "tapir-metrics": server("tapir-ts, Prometheus", "servers/tapir-metrics.mjs"),
  "tapir-node": server("toNodeHandler, Prometheus", "servers/tapir-node.mjs"),
  "tapir-bun": onBun("toFetchHandler on Bun", "servers/tapir-bun.mjs"),
  "hono-bun": onBun("Hono on Bun (responses unchecked)", "rivals/hono-app.mjs"),
  "tapir-tracing": server("tapir-ts, OpenTelemetry", "servers/tapir-tracing.mjs"),
  "fastify-tracing": server("Fastify, span by hand", "servers/fastify-tracing.mjs"),
  "tapir-10": server("tapir-ts, 10 endpoints", "servers/tapir.mjs", endpoints(10)),
  "tapir-2000": server("tapir-ts, 2,000 endpoints", "servers/tapir.mjs", endpoints(2000)),
  "fastify-2000": server("Fastify, 2,000 routes", "servers/fastify.mjs", endpoints(2000)),
  "tapir-linked-500": server("500 linked schemas", "servers/tapir.mjs", { linked: 500 }),
  "tapir-linked-2000": server("2,000 linked schemas", "servers/tapir.mjs", { linked: 2000 }),
  fetch: client("bare fetch", "clients/bare.mjs"),
  "tapir-fetch": client("tapir-ts on fetch", "clients/tapir.mjs"),
  pool: client("bare Pool.request", "clients/bare.mjs", { pooled: true }),
  "tapir-undici": client("tapir-ts on undici", "clients/tapir.mjs", { pooled: true }),
  fast: routine("the fast path"),
  plain: routine("the plain code"),
};

export const CONTENDERS = Object.fromEntries(
  Object.entries(contenders).map(([name, contender]) => [name, { name, ...contender }]),
);
