import { mcpEndpoint } from "tapir-ts/mcp";
import { docsEndpoints } from "tapir-ts/openapi";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { serve } from "tapir-ts/server";
import { api, info } from "./api.js";
import { books } from "./logic.js";

const metrics = prometheusMetrics();
const mcp = mcpEndpoint(books, {
  name: "bookshop",
  version: info.version,
  tools: [api.list, api.get, api.add],
});

const { url } = await serve({
  endpoints: [books, mcp, metrics.endpoint, docsEndpoints(api, info)],
  interceptors: [metrics.interceptor()],
  port: Number(process.env.PORT ?? 8080),
});

console.log(`API      ${url}/books
Docs     ${url}/docs  (authorize with the token "secret")
MCP      ${url}/mcp
Metrics  ${url}/metrics`);
