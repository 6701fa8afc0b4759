import { Inbox } from "../../wire/inbox.js";
import type { Channel } from "../../wire/message.js";
import { cursor } from "../lazy.js";
import type { Caller } from "./caller.js";

// RFC 6455, section 7.4.1.
const NORMAL = 1000;
const NO_CODE = 1005;

const MAX_UNSENT = 1_048_576;
const MAX_UNREAD = 8 * MAX_UNSENT;
const DRAIN_POLL_MS = 10;

/** A standard WebSocket as a channel. */
export function channelOf(socket: WebSocket, { signal, flow, blame, brokenOff, tooLate }: Caller): Channel {
  const inbox = new Inbox<string | Uint8Array>(MAX_UNREAD, flow);
  const close = (code: number, reason?: string, failure?: Error) => {
    inbox.close(failure);
    // The other side's answer to the close is behind whatever was held back.
    flow?.resume();
    // The standard API sends only 1000 and an application's codes, so 1007 goes as 4007.
    socket.close(code === NORMAL ? code : code + 3000, reason);
  };
  const abort = () => close(NORMAL, undefined, brokenOff());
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
      inbox.end(code === NORMAL || code === NO_CODE ? undefined : brokenOff(cause));
      resolve();
    };
  });
  return {
    closed,
    close,
    blame,
    async send(text) {
      if (signal?.aborted && inbox.failure) throw inbox.failure;
      if (socket.readyState !== socket.OPEN) throw tooLate();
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
