import type { Attributes } from "@opentelemetry/api";
import type { ClientRequest, ClientResponse, Transport } from "../../endpoint/shared/client-interceptor.js";

// What the client's span and its metric share: when an attempt ends, and the attributes with few values.

export function attemptAttributes({ method, endpoint }: ClientRequest, url: URL): Attributes {
  return {
    "http.request.method": method,
    "url.template": endpoint.definition.pathTemplate,
    "server.address": url.hostname.replace(/^\[|\]$/g, ""),
    "server.port": Number(url.port) || (url.protocol === "https:" ? 443 : 80),
  };
}

/**
 * Calls `onEnd` once, with the attributes of the outcome: when a whole body has arrived, or at the headers of a
 * stream or WebSocket, which the caller may never read to its end.
 */
export async function watchAttempt(
  request: ClientRequest,
  send: Transport,
  onEnd: (outcome: Attributes) => void,
): Promise<ClientResponse> {
  let status: number | undefined;
  let ended = false;
  const end = (errorType = status && status >= 400 ? String(status) : undefined) => {
    if (ended) return;
    ended = true;
    onEnd({
      ...(status && { "http.response.status_code": status }),
      ...(errorType && { "error.type": errorType }),
    });
  };
  const fail = (error: unknown): never => {
    end(kindOf(error, request.signal));
    throw error;
  };

  const response = await send(request).catch(fail);
  status = response.status;
  if (response.channel) end();
  return {
    status,
    channel: response.channel,
    get headers() {
      return response.headers;
    },
    header: (name) => response.header(name),
    async bytes() {
      const bytes = await response.bytes().catch(fail);
      end();
      return bytes;
    },
    chunks() {
      end();
      return response.chunks();
    },
    discard() {
      end();
      response.discard();
    },
  };
}

/** The `kind` that the call's `ClientError` has. A body's error gets its kind only later, from the signal. */
function kindOf(error: unknown, signal: AbortSignal | undefined): string {
  if (error instanceof Error && "kind" in error && typeof error.kind === "string") return error.kind;
  if (!signal?.aborted) return "network";
  return signal.reason instanceof Error && signal.reason.name === "TimeoutError" ? "timeout" : "aborted";
}
