// Metrics over DogStatsD and traces through dd-trace, both sent to the Datadog agent on this host.
//
//   npx tsx examples/datadog/main.ts
//   curl localhost:8080/books/1
//
// DD_AGENT_HOST, DD_DOGSTATSD_PORT and DD_TRACE_AGENT_URL name another agent. With none, the service still works.

import tracer from "dd-trace";

// dd-trace patches only what is loaded after it.
tracer.init({ service: "bookshop" });
await import("./service.js");
