import type { Readable } from "node:stream";
import { cutShort, usedUp } from "../../pipeline/content/faults.js";
import { Gathered } from "../../pipeline/content/gathered.js";
import type { IncomingBody } from "../../pipeline/host.js";

/** How much is taken from the socket ahead of the reader. */
const AHEAD_BYTES = 65_536;

/**
 * A Node stream as a request's body. It listens from the start, but doesn't make the stream flow before
 * its first read. So if a hook of the host makes it flow, both get all of it.
 */
export class StreamBody implements IncomingBody {
  readonly stream: Readable;
  readonly asSent: boolean;
  /** What may be kept while only a hook reads. */
  readonly mostHeld: number;
  readonly #held = new Gathered();
  #size = 0;
  #reading = false;
  #outcome: Error | "ended" | undefined;
  #wake: (() => void) | undefined;

  constructor(stream: Readable, asSent: boolean, mostHeld = Infinity) {
    this.stream = stream;
    this.asSent = asSent;
    this.mostHeld = mostHeld;
    if (stream.readableDidRead) this.#outcome = usedUp("Have the hook that reads it skip this route.");
    // Unlike `on`, this doesn't start the flow.
    else stream.prependListener("data", this.#hold);
  }

  /** A host's stream that decompresses marks itself so. */
  get decoded(): boolean {
    return !this.asSent && "receivedEncodedLength" in this.stream;
  }

  async read(): Promise<Uint8Array | undefined> {
    if (!this.#reading) this.#start();
    while (this.#size === 0 && !this.#outcome) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.stream.resume();
      });
    }
    if (this.#size === 0) return this.#outcome === "ended" ? undefined : Promise.reject(this.#outcome);
    this.#size = 0;
    return this.#held.take();
  }

  stop(): void {
    this.release(cutShort());
    this.stream.resume();
  }

  /** Stops listening, and leaves the stream as it is. */
  release(why: Error): void {
    this.stream.off("data", this.#hold);
    this.#held.take();
    this.#size = 0;
    this.#outcome = why;
    this.#wake?.();
  }

  readonly #hold = (chunk: Uint8Array | string): void => {
    const bytes = typeof chunk === "string" ? this.#undecode(chunk) : chunk;
    if (!bytes) return this.release(usedUp("A hook has called setEncoding(), which changed its bytes."));
    this.#held.add(bytes);
    this.#size += bytes.length;
    // One chunk past the bound is kept, so that the reader finds the body too large.
    if (this.#size > this.mostHeld && !this.#reading) {
      this.stream.off("data", this.#hold);
      this.#outcome = usedUp(`A hook let more than ${this.mostHeld} bytes of it go by.`);
    }
    if (this.#reading && this.#size >= AHEAD_BYTES) this.stream.pause();
    this.#wake?.();
  };

  #undecode(text: string): Uint8Array | undefined {
    const encoding = this.stream.readableEncoding ?? "utf8";
    return encoding === "ascii" || text.includes("\ufffd") ? undefined : Buffer.from(text, encoding);
  }

  #start(): void {
    const { stream } = this;
    this.#reading = true;
    const settle = (how: Error | "ended") => {
      this.#outcome ??= how;
      this.#wake?.();
    };
    const lost = () => this.#outcome ?? settle(cutShort());
    // HTTP/2 says "aborted", and then ends the stream as if it were whole.
    if ((stream as { aborted?: boolean }).aborted && !stream.readableEnded) lost();
    stream.on("error", lost).on("aborted", lost).on("close", lost);
    stream.on("end", () => settle("ended"));
    if (stream.readableEnded) settle("ended");
    else if (stream.destroyed) lost();
  }
}
