import type { Connection } from "../../endpoint/bodies/web-socket.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { blame, ClientError } from "../error.js";

/** What a channel throws for a message that comes too late. */
export class Closed extends Error {}

/** Turns what a connection throws at its sender into a `ClientError`. */
export function forCaller(value: unknown, endpoint: AnyEndpoint): Connection<unknown, unknown> {
  // Only a `webSocket()` declares a 101.
  const connection = value as Connection<unknown, unknown>;
  return {
    ...connection,
    send: (message) =>
      connection.send(message).catch((error: unknown) => {
        if (error instanceof Closed)
          throw new ClientError("network", "failed: the socket is closed", { endpoint });
        throw blame(error, endpoint);
      }),
    sendAll: (messages) =>
      connection.sendAll(messages).catch((error: unknown) => {
        if (!(error instanceof Closed)) throw blame(error, endpoint);
      }),
  };
}
