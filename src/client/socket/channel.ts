import type { Mismatch } from "../../codec/mismatch.js";
import { cursor } from "../../endpoint/bodies/lazy.js";
import type { ClientRequest, ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import type { Channel } from "../../endpoint/wire/message.js";
import { blame, brokenOff, type ClientError } from "../error.js";
import { type Flow, Inbox } from "../response/inbox.js";
import { Closed } from "./connection.js";

// RFC 6455, section 7.4.1.
const NORMAL = 1000;
const NO_CODE = 1005;

const MAX_UNSENT = 1_048_576;
const MAX_UNREAD = 8 * MAX_UNSENT;
const DRAIN_POLL_MS = 10;

/** Waits for a standard WebSocket to open, and gives it as the 101 response. */
export function switched(
  socket: WebSocket,
  request: ClientRequest,
  headers = new Headers(),
  flow?: Flow,
): Promise<ClientResponse> {
  const response = { status: 101, headers };
  const channel = channelOf(socket, request, (mismatch) => blame(mismatch, request.endpoint, response), flow);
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

function channelOf(
  socket: WebSocket,
  request: ClientRequest,
  blame: (mismatch: Mismatch) => Error,
  flow: Flow | undefined,
): Channel {
  const { signal } = request;
  const inbox = new Inbox<string | Uint8Array>(MAX_UNREAD, flow);
  const close = (code: number, reason?: string, failure?: ClientError) => {
    inbox.close(failure);
    // The other side's answer to the close is behind whatever was held back.
    flow?.resume();
    // The standard API sends only 1000 and an application's codes, so 1007 goes as 4007.
    socket.close(code === NORMAL ? code : code + 3000, reason);
  };
  const abort = () => close(NORMAL, undefined, brokenOff(request));
  signal?.addEventListener("abort", abort);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => inbox.add(typeof data === "string" ? data : new Uint8Array(data));
  const closed = new Promise<void>((resolve) => {
    socket.onclose = ({ code, reason }) => {
      signal?.removeEventListener("abort", abort);
      const cause = Object.assign(new Error(`The WebSocket closed with ${code} ${reason}`.trim()), {
        code,
        reason,
      });
      inbox.end(code === NORMAL || code === NO_CODE ? undefined : brokenOff(request, cause));
      resolve();
    };
  });
  return {
    closed,
    close,
    blame,
    async send(text) {
      if (signal?.aborted && inbox.failure) throw inbox.failure;
      if (socket.readyState !== socket.OPEN) throw new Closed();
      socket.send(text);
      // The standard API has no event for this.
      while (socket.bufferedAmount > MAX_UNSENT && socket.readyState === socket.OPEN)
        await new Promise((resolve) => setTimeout(resolve, DRAIN_POLL_MS));
    },
    [Symbol.asyncIterator]: () =>
      cursor(
        () => inbox.next(),
        () => close(NORMAL),
      ),
  };
}
