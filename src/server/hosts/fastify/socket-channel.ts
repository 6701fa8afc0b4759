import type { WebSocket } from "@fastify/websocket";
import { Mismatch } from "../../../codec/mismatch.js";
import { cursor, DONE } from "../../../endpoint/bodies/lazy.js";
import type { Channel } from "../../../endpoint/wire/message.js";
import { locate } from "../../../endpoint/wire/slots.js";
import { refusalOf } from "../../pipeline/refusal.js";

// RFC 6455, section 7.4.1.
const ABNORMAL = 1006;
const DOES_NOT_FIT = 1007;
const TOO_BIG = 1009;
const ORDERLY = new Set([1000, 1001, 1005]);

/** How many unread messages are held before the socket stops being read. */
const BACKLOG = 16;

/** Pings keep a proxy from closing an idle socket, and find out a client that has gone without a word. */
const PING_MS = 15_000;

/** `onClose` is told whether the socket finished, or the client vanished or sent what doesn't fit. */
export function channelOf(
  socket: WebSocket,
  messageBytes: number,
  onClose: (finished: boolean) => void,
): Channel {
  const pings = setInterval(() => socket.ping(), PING_MS).unref();
  let refused = false;
  const queue: Uint8Array[] = [];
  const waiting: (() => void)[] = [];
  let outcome: Error | typeof DONE | undefined;
  const blame = (mismatch: Mismatch) => refusalOf(locate(mismatch));
  const settle = (how: Error | typeof DONE) => {
    outcome ??= how;
    // The closing handshake has to be read, even if the messages before it are not.
    socket.resume();
    for (const wake of waiting.splice(0)) wake();
  };
  const close = (code: number, reason?: string) => {
    refused ||= code === DOES_NOT_FIT || code === TOO_BIG;
    socket.close(code, reason);
    settle(
      ORDERLY.has(code)
        ? DONE
        : blame(new Mismatch(reason ?? "The socket was closed", code === TOO_BIG ? "too-large" : "invalid")),
    );
  };

  const tooBig = `A message is over the limit of ${messageBytes} bytes`;
  // `ws` has already sent the close code for a frame that is too long or malformed.
  socket.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    refused = true;
    settle(
      blame(
        code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH"
          ? new Mismatch(tooBig, "too-large")
          : new Mismatch(message),
      ),
    );
  });
  socket.on("message", (data: Buffer) => {
    if (outcome) return;
    if (data.length > messageBytes) return close(TOO_BIG, tooBig);
    if (queue.push(data) >= BACKLOG) socket.pause();
    waiting.shift()?.();
  });
  const closed = new Promise<void>((resolve) => {
    socket.on("close", (code: number) => {
      clearInterval(pings);
      onClose(code !== ABNORMAL && !refused);
      settle(ORDERLY.has(code) ? DONE : blame(new Mismatch(`The socket closed with ${code}`)));
      resolve();
    });
  });

  const next = async (): Promise<IteratorResult<Uint8Array>> => {
    while (queue.length === 0 && !outcome) {
      socket.resume();
      await new Promise<void>((resolve) => waiting.push(resolve));
    }
    const value = queue.shift();
    if (value) return { value };
    if (outcome instanceof Error) throw outcome;
    return DONE;
  };
  return {
    closed,
    close,
    blame,
    // A message to a socket that has closed is dropped; `closed` is how a sender learns of that.
    send: (text) => new Promise((resolve) => socket.send(text, () => setImmediate(resolve))),
    [Symbol.asyncIterator]: () => cursor(next, () => settle(DONE)),
  };
}
