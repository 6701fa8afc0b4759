import type { ClientRequest, ClientResponse } from "../../endpoint/shared/client-interceptor.js";

/**
 * Opens a WebSocket on Node, where this is what `#socket` means. Node 20 has no global one, and that of
 * later releases hides a refusal. undici is loaded only when it is needed.
 */
export async function openSocket(request: ClientRequest): Promise<ClientResponse> {
  const { undiciTransport } = await import("../undici/index.js");
  return undiciTransport()(request);
}
