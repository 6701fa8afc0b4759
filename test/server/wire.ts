import { once } from "node:events";
import { createServer } from "node:http";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { vi } from "vitest";

/** Waits for a condition, with time enough for a loaded machine. */
export const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 5 });

/** A promise that the test resolves by hand. */
export function gate() {
  let open: any;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Whether this Node lets a server refuse an upgrade while it parses. It then serves a pipelined offer too. */
export const ASKS_BEFORE_UPGRADE = "shouldUpgradeCallback" in createServer();

/** A request's head, with the blank line after it. */
export const head = (line, ...headers) => [line, "host: test", ...headers, "", ""].join("\r\n");

/** A bare TCP connection. `text` is all that has come, and `closed` gives the error's code or "end". */
export async function dial(port, first = "", options = {}) {
  const socket = connect({ port, host: "127.0.0.1", ...options });
  let how = "end";
  const peer = {
    socket,
    text: "",
    closed: new Promise((resolve) => socket.once("close", () => resolve(how))),
    receives: (wanted) =>
      eventually(() => {
        if (!peer.text.includes(wanted)) throw new Error(`No ${wanted} in ${peer.text.slice(0, 500)}`);
      }),
    statuses: () => [...peer.text.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map((match) => Number(match[1])),
    [Symbol.dispose]: () => void socket.destroy(),
  };
  socket.on("data", (chunk) => (peer.text += chunk.toString("latin1")));
  socket.on("error", (error: NodeJS.ErrnoException) => (how = String(error.code)));
  await once(socket, "connect");
  if (first) socket.write(first, "latin1");
  return peer;
}

/** An HTTP/2 connection. A call's `closed` gives the code that its stream was reset with, 0 for none. */
export function dialHttp2(url, options = {}) {
  const session = connectHttp2(url, options).on("error", () => {});
  function call(path, headers = {}) {
    const stream = session.request({ ":path": path, ...headers }).on("error", () => {});
    const made = {
      stream,
      text: "",
      status: new Promise((resolve) => stream.once("response", (given) => resolve(given[":status"]))),
      closed: new Promise((resolve) => stream.once("close", () => resolve(stream.rstCode))),
    };
    stream.on("data", (chunk) => (made.text += chunk.toString("latin1")));
    return made;
  }
  return { session, call, [Symbol.dispose]: () => session.destroy() };
}

/** An interceptor that notes the start of each exchange, and each `onEnd` as "outcome status". */
export function recorder() {
  const [started, ended]: [string[], string[]] = [[], []];
  const intercept = (exchange, next) => {
    started.push(exchange.request.url);
    exchange.onEnd(({ outcome, response }) => ended.push(`${outcome} ${response?.status ?? "-"}`));
    return next();
  };
  return { name: "recorder", intercept, started, ended };
}
