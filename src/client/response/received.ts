import type { Mismatch } from "../../codec/mismatch.js";
import { cursor, open } from "../../endpoint/bodies/lazy.js";
import type { ReadingLimits } from "../../endpoint/limits.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import type { Channel, Content, Incoming } from "../../endpoint/wire/message.js";
import { blame, brokenOff } from "../error.js";
import type { Lifetime } from "../sending/lifetime.js";
import { throwIfAborted } from "../sending/signals.js";

// A caller chose its server, so it takes a response of any size. Nesting is bounded for the stack's sake.
const LIMITS: ReadingLimits = {
  bodyBytes: Infinity,
  itemBytes: Infinity,
  parameters: Infinity,
  depth: 512,
};

/** A response, as parts read it. */
export class Received implements Incoming, Content {
  readonly limits = LIMITS;
  readonly #response: ClientResponse;
  readonly #lifetime: Lifetime;
  #bytes: Promise<Uint8Array> | undefined;

  constructor(response: ClientResponse, lifetime: Lifetime) {
    this.#response = response;
    this.#lifetime = lifetime;
  }

  get content(): Content {
    return this;
  }

  get channel(): Channel | undefined {
    const { channel } = this.#response;
    if (channel) {
      this.#lifetime.handedOver = true;
      void channel.closed.then(() => this.#lifetime.end());
    }
    return channel;
  }

  get empty(): boolean {
    return this.header("content-length") === "0";
  }

  header(name: string): string | undefined {
    return this.#response.header(name);
  }

  setCookies(): string[] {
    // node-fetch and React Native give only the joined lines.
    return (
      this.#response.headers.getSetCookie?.() ?? this.header("set-cookie")?.split(/, (?=[^\s;,=]+=)/) ?? []
    );
  }

  /** The bytes are kept, because a problem that is no refusal is read again as a declared error. */
  bytes(): Promise<Uint8Array> {
    return (this.#bytes ??= this.#response.bytes().catch((error: unknown) => {
      throw brokenOff(this.#lifetime, error);
    }));
  }

  chunks(): AsyncIterable<Uint8Array> {
    const lifetime = this.#lifetime;
    const chunks = open(this.#bytes ? replay(this.#bytes) : this.#response.chunks());
    const close = () => {
      this.#response.discard();
      lifetime.end();
    };
    const next = async () => {
      try {
        throwIfAborted(lifetime.signal);
        const chunk = await chunks.next();
        if (chunk.done) lifetime.end();
        return chunk;
      } catch (error) {
        const reason = brokenOff(lifetime, error);
        close();
        throw reason;
      }
    };
    lifetime.handedOver = true;
    return cursor(next, close);
  }

  async blob(): Promise<Blob> {
    // No transport gives shared memory.
    return new Blob([(await this.bytes()) as Uint8Array<ArrayBuffer>]);
  }

  blame(mismatch: Mismatch): Error {
    return blame(mismatch, this.#lifetime.endpoint, this.#response);
  }

  /** Frees the connection of a body that no part has taken. */
  release(): void {
    if (!this.#bytes && !this.#lifetime.handedOver) this.#response.discard();
  }
}

async function* replay(bytes: Promise<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield await bytes;
}
