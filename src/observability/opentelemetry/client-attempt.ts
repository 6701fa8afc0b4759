import type { Attributes } from "@opentelemetry/api";
import type { ClientRequest, ClientResponse } from "../../endpoint/client-interceptor.js";
import { classOf } from "./attributes.js";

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
  send: () => Promise<ClientResponse>,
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
    end(errorTypeOf(error));
    throw error;
  };

  const response = await send().catch(fail);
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

/** The `kind` of a `ClientError`, such as "network" or "timeout". */
function errorTypeOf(error: unknown): string {
  if (!(error instanceof Error)) return "_OTHER";
  return "kind" in error && typeof error.kind === "string" ? error.kind : classOf(error);
}
