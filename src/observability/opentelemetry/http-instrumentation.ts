import { type Context, createContextKey, type Span } from "@opentelemetry/api";
import type { Exchange } from "../../endpoint/shared/interceptor.js";

/** What @opentelemetry/instrumentation-http leaves in the context, as `getRPCMetadata` gives it. */
interface RpcMetadata {
  readonly type: string;
  readonly span: Span;
  route?: string | undefined;
}

// The key of @opentelemetry/core. Keys are shared by their text, so that package need not be installed.
const rpcMetadataKey = createContextKey("OpenTelemetry SDK Context Key RPC_METADATA");

// A request that is injected while another is served has that one's context, but isn't that request.
const claimed = new WeakSet<RpcMetadata>();

/** The SERVER span that the HTTP instrumentation made for this request, if any, now told of the route. */
export function claimHttpSpan(active: Context, { endpoint, request }: Exchange): Span | undefined {
  // The key's owner fixes the type of its value.
  const metadata = active.getValue(rpcMetadataKey) as RpcMetadata | undefined;
  if (metadata?.type !== "http" || claimed.has(metadata)) return undefined;
  claimed.add(metadata);
  // The instrumentation takes the span's name and its metric's route from here.
  metadata.route = endpoint?.definition.pathTemplate;
  // It hides only a few well-known parameters, and an API key may have any name.
  if (request.url.includes("?")) metadata.span.setAttribute("url.query", "REDACTED");
  return metadata.span;
}
