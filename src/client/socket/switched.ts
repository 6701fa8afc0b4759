import type { Socket } from "../../endpoint/bodies/web-socket.js";
import { socketOf } from "../../endpoint/definition.js";
import type { ClientRequest, ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import type { Flow } from "../../endpoint/wire/inbox.js";
import { blame, brokenOff } from "../error.js";
import { Closed } from "./connection.js";

/** RFC 6455, section 7.4.1. */
const NORMAL = 1000;

/** Waits for a standard WebSocket to open, and gives it as the 101 response. */
export function switched(
  socket: WebSocket,
  request: ClientRequest,
  headers = new Headers(),
  flow?: Flow,
): Promise<ClientResponse> {
  const { endpoint, signal } = request;
  const response = { status: 101, headers };
  // Only an endpoint with a socket asks for an upgrade.
  const channel = (socketOf(endpoint.definition) as Socket)["~channelOf"](socket, {
    signal,
    flow,
    blame: (mismatch) => blame(mismatch, endpoint, response),
    brokenOff: (cause) => brokenOff(request, cause),
    tooLate: () => new Closed(),
  });
  return new Promise((resolve, reject) => {
    void channel.closed.then(() => reject(new Error("The WebSocket did not open")));
    socket.onopen = () =>
      resolve({
        ...response,
        channel,
        header: (name) => headers.get(name) ?? undefined,
        bytes: async () => new Uint8Array(),
        async *chunks() {},
        discard: () => channel.close(NORMAL),
      });
  });
}
