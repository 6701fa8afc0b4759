import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { endpoint, ok } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { expect, vi } from "vitest";
import { start } from "../support/server.js";

/**
 * Serves one endpoint. `call` is its client, `inputs` gathers what its logic got, `endings` how each
 * exchange ended, and `problems()` gives the log's warnings and errors.
 */
export async function served(description, logic, options = {}) {
  const [inputs, endings]: any[][] = [[], []];
  const watch = {
    name: "watch",
    intercept(exchange, next) {
      exchange.onEnd((ending) => endings.push(ending));
      return next();
    },
  };
  const recording = (input, context) => {
    inputs.push(input);
    return logic(input, context);
  };
  const { guard, ...others }: any = options;
  const implemented = guard ? guard.handle(description, recording) : handle(description, recording);
  const server = await start(implemented, { interceptors: [watch], ...others });
  return {
    ...server,
    inputs,
    endings,
    call: createClient(description, { baseUrl: server.url }) as any,
    problems: () => server.logs.filter(({ level }) => level >= 40).map(({ msg, err }) => err?.message ?? msg),
    open: (method, path, headers = {}) => open(server.url + path, method, headers),
  };
}

/** Serves `POST /echo`, which sends back the body that it takes. Its input's key is `value`. */
export function echo(part, options = {}) {
  const description = endpoint.post("/echo").in({ value: part }).out(part);
  return served(description, ({ value }) => ok(value), options);
}

/** A request whose body is written by hand. `response` has the headers, and `answer()` the status and text. */
function open(url, method, headers) {
  const outgoing = request(url, { method, headers: { connection: "keep-alive", ...headers }, agent: false });
  const response = once(outgoing, "response").then(([incoming]) => incoming.on("error", () => {}));
  response.catch(() => {});
  outgoing.on("error", () => {}).flushHeaders();
  const answer = async () => {
    const incoming = await response;
    const text = Buffer.concat(await incoming.toArray()).toString();
    outgoing.destroy();
    return { status: incoming.statusCode, text };
  };
  return { outgoing, response, answer };
}

export const typed = (contentType, body, headers = {}) => ({
  headers: { "content-type": contentType, ...headers },
  body,
});

export async function collect(items) {
  const all: any[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open = (_value?: unknown) => {};
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** Waits until a count has stopped growing, and gives it. */
export async function plateau(count) {
  for (let last = -1, still = 0; ; last = count()) {
    await new Promise((resolve) => setTimeout(resolve, 20));
    still = count() === last && last > 0 ? still + 1 : 0;
    if (still === 5) return last;
  }
}

/** Stops the clock of `setTimeout`. `vi.waitFor` is of no use then, since it moves that clock. */
export function fakeTimeouts() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  const pending = async (count) => {
    for (let tries = 0; tries < 1000 && vi.getTimerCount() !== count; tries++) await sleep(10);
    expect(vi.getTimerCount()).toBe(count);
  };
  return {
    pending,
    /** Waits until one timer is set, fires it, and gives its delay. */
    async skipToNext() {
      await pending(1);
      const before = Date.now();
      vi.advanceTimersToNextTimer();
      return Date.now() - before;
    },
    [Symbol.dispose]: () => void vi.useRealTimers(),
  };
}

export const describeFile = async (file) => ({ name: file.name, type: file.type, text: await file.text() });

/** A multipart body with the boundary "b". Each part is its header lines and its content. */
export const parts = (...given) =>
  Buffer.concat([
    ...given.flatMap(([head, content]) =>
      [`--b\r\n${head}\r\n\r\n`, content, "\r\n"].map((piece) => Buffer.from(piece)),
    ),
    Buffer.from("--b--\r\n"),
  ]);

export const MULTIPART = "multipart/form-data; boundary=b";

export const named = (name, filename?) =>
  `Content-Disposition: form-data; name="${name}"${filename === undefined ? "" : `; filename="${filename}"`}`;
