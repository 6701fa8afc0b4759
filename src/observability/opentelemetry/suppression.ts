import { type Context, context, createContextKey } from "@opentelemetry/api";

// The key of @opentelemetry/core. Keys are shared by their text, so that package need not be installed.
const suppressed = createContextKey("OpenTelemetry SDK Context Key SUPPRESS_TRACING");
const byOurClient = createContextKey("tapir-ts suppressed tracing");

/**
 * Sends a request that has its CLIENT span already. An instrumentation of undici or node:http would add a second
 * span and a second `traceparent`, and a server takes two of those for none.
 */
export function withoutInstrumentation<T>(send: () => T): T {
  const active = context.active();
  if (active.getValue(suppressed)) return send();
  return context.with(active.setValue(suppressed, true).setValue(byOurClient, true), send);
}

/** For a server that our client's transport has called directly: the context in which its spans are made again. */
export const afterDirectCall = (active: Context): Context | undefined =>
  active.getValue(byOurClient) ? active.deleteValue(suppressed).deleteValue(byOurClient) : undefined;
