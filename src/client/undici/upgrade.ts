import type { Duplex } from "node:stream";
import { type Dispatcher, WebSocket } from "undici";
import type { ClientRequest, ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { switched } from "../socket/switched.js";
import { ResponseHandler } from "./handler.js";
import { appendAll } from "./response.js";

/**
 * Opens a WebSocket. The standard API says only that a handshake failed, so the handshake goes through
 * a handler of ours, and the WebSocket hears of it only if it is a 101. Any other is an ordinary response.
 */
export function upgrade(
  request: ClientRequest,
  dispatcher: Pick<Dispatcher, "dispatch">,
): Promise<ClientResponse> {
  return new Promise((resolve, reject) => {
    const headers = new Headers();
    let connection: Duplex | undefined;

    function dispatch(options: Dispatcher.DispatchOptions, handshake: Dispatcher.DispatchHandler): boolean {
      const giveUp = () => handshake.onError?.(new Error("The server did not switch protocols"));
      const handler = new ResponseHandler(
        request.signal,
        (response) => {
          resolve(response);
          giveUp();
        },
        (error) => {
          reject(error);
          giveUp();
        },
        (record, status, socket) => {
          connection = socket;
          const lines = [...appendAll(headers, record)].flat().map((text) => Buffer.from(text, "latin1"));
          handshake.onUpgrade?.(status, lines, socket);
        },
      );
      return dispatcher.dispatch(options, handler);
    }

    // A WebSocket asks no more of its dispatcher than this, and undici's class has the standard's API.
    const init = { headers: request.headers, dispatcher: { dispatch } as Dispatcher };
    const socket = new WebSocket(request.url, init) as unknown as globalThis.WebSocket;
    const flow = { pause: () => connection?.pause(), resume: () => connection?.resume() };
    switched(socket, request, headers, flow).then(resolve, reject);
  });
}
