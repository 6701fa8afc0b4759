import { Mismatch } from "../../../codec/mismatch.js";
import { type Cursor, cursor, DONE } from "../../../endpoint/bodies/lazy.js";
import type { ServerExchange } from "../exchange.js";
import type { IncomingBody } from "../host.js";
import type { Decompress } from "../platform.js";
import { Refusal } from "../refusal.js";
import { cutShort, tooLarge } from "./faults.js";

const CODING_OVERHEAD = 65_536;

interface Coding {
  readonly name: string;
  readonly decompress: Decompress;
}

/** Gives the body's Content-Encoding. Throws if the headers already show that the body can't be read. */
export function checkReadable({ host, server }: ServerExchange, limit: number): Coding | undefined {
  const name = host.header("content-encoding")?.trim().toLowerCase();
  if (!name || name === "identity") {
    if (Number(host.header("content-length")) > limit) throw tooLarge("The body", limit);
    return undefined;
  }
  const { codings } = server.setup.platform;
  const decompress = codings.get(name === "x-gzip" ? "gzip" : name);
  if (decompress) return { name, decompress };
  const accepted = [...codings.keys()].join(", ");
  throw new Refusal("unsupported-media-type", `Expected no Content-Encoding, or one of ${accepted}`, {
    headers: { "accept-encoding": accepted },
  });
}

/**
 * A request's body: decompressed, counted against a limit and its Content-Length, and watched for pauses.
 * It starts at the first read, and the socket is read only as fast as it is.
 */
export function bodyChunks(
  { host, limits }: ServerExchange,
  coding: Coding | undefined,
  limit: number,
): Cursor<Uint8Array> {
  let body: IncomingBody | undefined;
  let failure: Error | undefined;
  let interrupt: ((error: Error) => void) | undefined;

  function stop(error: Error): Error {
    failure ??= error;
    interrupt?.(failure);
    body?.stop();
    return failure;
  }

  /** The time between two reads is the reader's, and so isn't counted as a pause. */
  function receive(from: IncomingBody): Promise<Uint8Array | undefined> {
    const ms = limits.bodyPauseMs;
    const stall = () => stop(new Refusal("request-timeout", `The body paused for more than ${ms} ms`));
    const timer = ms < 2 ** 31 ? setTimeout(stall, ms) : undefined;
    return new Promise<Uint8Array | undefined>((resolve, reject) => {
      interrupt = reject;
      if (failure) reject(failure);
      else from.read().then(resolve, stop);
    }).finally(() => clearTimeout(timer));
  }

  async function* received(from: IncomingBody, most: number): AsyncGenerator<Uint8Array> {
    let size = 0;
    for (let chunk = await receive(from); chunk; chunk = await receive(from)) {
      size += chunk.length;
      if (size > most) throw stop(tooLarge("The body", limit));
      yield chunk;
    }
    const length = from.asSent ? host.header("content-length") : undefined;
    if (length !== undefined && size !== Number(length))
      throw stop(new Mismatch(`The body doesn't have its Content-Length of ${Number(length)} bytes`));
  }

  async function* decoded(): AsyncGenerator<Uint8Array> {
    body = host.openBody();
    if (!coding || body.decoded) return yield* received(body, limit);
    let size = 0;
    try {
      // Empty blocks decode to nothing, and so would never reach the limit.
      for await (const chunk of coding.decompress(received(body, 2 * limit + CODING_OVERHEAD))) {
        size += chunk.length;
        if (size > limit) throw stop(tooLarge("The body", limit));
        yield chunk;
      }
    } catch {
      throw stop(new Mismatch(`Not valid ${coding.name}`));
    }
  }

  const chunks = decoded();
  let whole = false;
  return cursor(
    async () => {
      const item = failure ? DONE : await chunks.next().catch((error: Error) => Promise.reject(stop(error)));
      // A reader that was stopped must not take that for the end of the body.
      if (failure) throw failure;
      whole = item.done === true;
      return item;
    },
    () => {
      if (!whole) stop(cutShort());
      void chunks.return(undefined);
    },
  );
}
