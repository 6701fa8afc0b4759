import type { ClientRequest, ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { badInput } from "../error.js";
import { switched } from "./switched.js";

/** A trace goes on without these, where a missing credential or parameter would change the call. */
const DISPENSABLE = ["traceparent", "tracestate", "baggage"];

/** Opens a WebSocket outside Node. This is what `#socket` means there. */
export async function openSocket(request: ClientRequest): Promise<ClientResponse> {
  const header = Object.keys(request.headers).find((name) => !DISPENSABLE.includes(name));
  if (header)
    throw badInput(
      request.endpoint,
      `a browser can't give a WebSocket the header "${header}". Use the query, or the browser's own cookie`,
    );
  return switched(new WebSocket(request.url.replace("http", "ws")), request);
}
