import { subscribe } from "node:diagnostics_channel";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import type { DatadogSpan } from "./tracer.js";

// dd-trace's `ws` plugin starts a span for each handshake. That is after the guard and the logic have run, so the
// request has a span of ours by then, which also has the route and lasts as long as the socket.

/** What the plugin keeps for a handshake. It links the spans of messages to `socket.spanContext`. */
interface Handshake {
  readonly req: { readonly headers: object };
  readonly socket: { spanContext?: unknown };
  span?: Pick<DatadogSpan, "setTag" | "finish">;
}

/** By the headers, which are the one object that Node's request and ours share. */
const spans = new WeakMap<object, DatadogSpan>();
let subscribed = false;

/** Makes `span` the only one of a request that becomes a WebSocket. */
export function replaceHandshakeSpan({ headers }: ServerRequest, span: DatadogSpan): void {
  if (!headers.upgrade) return;
  spans.set(headers, span);
  if (!subscribed) subscribe("tracing:ws:server:connect:start", (message) => replace(message as Handshake));
  subscribed = true;
}

function replace(handshake: Handshake): void {
  const ours = spans.get(handshake.req?.headers);
  if (!ours || !handshake.span) return;
  // A span that is never finished is never sent.
  handshake.span = { setTag() {}, finish() {} };
  handshake.socket.spanContext = ours.context();
}
