import assert from "node:assert/strict";
import { SpanKind } from "@opentelemetry/api";
import { TRACE_ID } from "../app/workloads.mjs";
import { checkAnswer, send } from "./answers.mjs";

export async function checkMetrics(server) {
  const { text } = await send(server, { path: "/metrics" });
  const counted = /^\w+_duration_seconds_count\{.*"\/orders".*\} [1-9]/m;
  assert.match(text, counted, `${server.name} timed no request to /orders.`);
}

/** Both tracing contenders must make exactly this span. */
export async function checkSpan(server) {
  await checkAnswer(server, "traced-hello");
  assert.deepEqual(
    { [server.name]: await server.ask("lastSpan") },
    {
      [server.name]: {
        name: "GET /hello",
        kind: SpanKind.SERVER,
        traceId: TRACE_ID,
        attributes: {
          "http.request.method": "GET",
          "http.route": "/hello",
          "http.response.status_code": 200,
          "url.scheme": "http",
          "url.path": "/hello",
          "network.protocol.version": "1.1",
          "server.address": "127.0.0.1",
          "server.port": Number(new URL(server.url).port),
          "client.address": "127.0.0.1",
          "user_agent.original": "bench",
        },
      },
    },
  );
}
