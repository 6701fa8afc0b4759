import type { Readable, Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, type Zlib } from "node:zlib";
import { Mismatch } from "../../../codec/mismatch.js";
import type { Host } from "../host.js";
import { Refusal } from "../refusal.js";

type Decompressor = Transform & Zlib;

const CODING_OVERHEAD = 65_536;

const DECOMPRESSORS = new Map<string, () => Decompressor>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** Where a body's bytes go. Exactly one of `end` and `fail` is called, unless the pump is stopped first. */
export interface Sink {
  data(chunk: Buffer): void;
  end(): void;
  fail(error: Error): void;
}

export const tooLarge = (what: string, limit: number): Mismatch =>
  new Mismatch(`${what} is over the limit of ${limit} bytes`, "too-large");

export const cutShort = (): Mismatch => new Mismatch("The body was cut short");

/** Throws if the headers already show that the body can't be read. */
export function checkReadable({ headers }: Host, limit: number): void {
  const coding = codingOf(headers);
  if (coding && !DECOMPRESSORS.has(coding)) {
    const accepted = "gzip, deflate, br";
    throw new Refusal("unsupported-media-type", `Expected no Content-Encoding, or one of ${accepted}`, {
      headers: { "accept-encoding": accepted },
    });
  }
  if (!coding && Number(headers["content-length"]) > limit) throw tooLarge("The body", limit);
}

function codingOf(headers: Host["headers"]): string | undefined {
  const coding = headers["content-encoding"]?.toString().trim().toLowerCase();
  return coding === "identity" ? undefined : coding;
}

/** Moves a request's body to a sink: decompressed, counted against a limit, and watched for pauses. */
export class Pump {
  readonly #raw: Readable;
  readonly #source: Readable;
  readonly #pauseMs: number;
  #sink: Sink | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(host: Host, limit: number, pauseMs: number, sink: Sink) {
    const { stream: raw, decoded } = host.openBody();
    const coding = decoded ? undefined : codingOf(host.headers);
    const decompressor = coding ? DECOMPRESSORS.get(coding)?.() : undefined;
    this.#raw = raw;
    this.#source = decompressor ? raw.pipe(decompressor) : raw;
    this.#pauseMs = pauseMs;
    this.#sink = sink;

    let size = 0;
    this.#source.on("data", (chunk: Buffer) => {
      size += chunk.length;
      this.#timer?.refresh();
      if (size > limit) this.stop()?.fail(tooLarge("The body", limit));
      else this.#sink?.data(chunk);
    });
    if (decompressor) this.#watch(decompressor, `Not valid ${coding}`, limit);
    else raw.on("end", () => this.stop()?.end());

    const lost = () => this.stop()?.fail(cutShort());
    raw.on("error", lost);
    // HTTP/2 says "aborted", and then ends the stream as if it were whole.
    raw.on("aborted", lost);
    raw.on("close", () => raw.readableEnded || lost());
    if (raw.destroyed || raw.readableEnded) lost();
    else this.resume();
  }

  #watch(decompressor: Decompressor, complaint: string, limit: number): void {
    const invalid = () => this.stop()?.fail(new Mismatch(complaint));
    let received = 0;
    this.#raw.on("data", (chunk: Buffer) => {
      received += chunk.length;
      this.#timer?.refresh();
      // Empty blocks decode to nothing, and so would never reach the limit.
      if (received > 2 * limit + CODING_OVERHEAD) this.stop()?.fail(tooLarge("The body", limit));
    });
    // zlib ends at the first byte that it has no use for, and would drop the rest without a word.
    const end = () => (decompressor.bytesWritten < received ? invalid() : this.stop()?.end());
    decompressor.on("error", invalid).on("end", () => {
      if (this.#raw.readableEnded) return end();
      this.#raw.unpipe().once("end", end).resume();
    });
  }

  pause(): void {
    if (!this.#sink) return;
    this.#source.pause();
    // A pause that the reader asked for is not the client's.
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  resume(): void {
    if (!this.#sink) return;
    this.#source.resume();
    if (this.#pauseMs < 2 ** 31) this.#timer ??= setTimeout(stall, this.#pauseMs, this, this.#pauseMs);
  }

  /** Gives the sink if this is what stopped the pump. What is left of the body is thrown away as it comes. */
  stop(): Sink | undefined {
    const sink = this.#sink;
    if (!sink) return undefined;
    this.#sink = undefined;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#source !== this.#raw) {
      this.#raw.unpipe();
      this.#source.destroy();
    }
    this.#raw.resume();
    return sink;
  }
}

function stall(pump: Pump, ms: number): void {
  pump.stop()?.fail(new Refusal("request-timeout", `The body paused for more than ${ms} ms`));
}
