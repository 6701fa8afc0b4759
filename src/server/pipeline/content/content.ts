import type { Awaitable } from "../../../codec/awaitable.js";
import type { Mismatch } from "../../../codec/mismatch.js";
import type { Limits } from "../../../endpoint/limits.js";
import type { Content, ContentPart } from "../../../endpoint/wire/message.js";
import { locate } from "../../../endpoint/wire/slots.js";
import type { ServerExchange } from "../exchange.js";
import { refusalOf } from "../refusal.js";
import { bodyChunks, checkReadable } from "./body-chunks.js";
import { Gathered } from "./gathered.js";
import { readParts } from "./parts.js";
import { LARGEST_BLOB, Spool } from "./spool.js";

/** A request's body, in each of the forms that a part may ask for, under that form's limit. */
export class RequestContent implements Content {
  readonly empty: boolean;
  readonly #exchange: ServerExchange;
  readonly #limits: Limits;

  constructor(exchange: ServerExchange, limits: Limits) {
    this.empty = exchange.host.empty;
    this.#exchange = exchange;
    this.#limits = limits;
  }

  bytes(): Awaitable<Uint8Array> {
    if (this.empty) return new Uint8Array();
    const { bodyBytes } = this.#limits;
    const coding = checkReadable(this.#exchange, bodyBytes);
    const whole = coding ? undefined : this.#exchange.host.takeBody();
    return whole ?? gather(bodyChunks(this.#exchange, coding, bodyBytes));
  }

  chunks(limit = this.#limits.streamBytes): AsyncIterable<Uint8Array> {
    if (this.empty) return (async function* () {})();
    const chunks = bodyChunks(this.#exchange, checkReadable(this.#exchange, limit), limit);
    this.#exchange.onEnd(() => void chunks.return());
    return chunks;
  }

  blob(): Promise<Blob> {
    return this.#spool().store(this.chunks(Math.min(this.#limits.uploadBytes, LARGEST_BLOB)));
  }

  parts(): Promise<readonly ContentPart[]> {
    const contentType = this.#exchange.host.header("content-type") ?? "";
    return readParts(this.chunks(this.#limits.uploadBytes), contentType, this.#limits, this.#spool());
  }

  blame(mismatch: Mismatch): Error {
    return refusalOf(locate(mismatch));
  }

  #spool(): Spool {
    return new Spool(this.#exchange, this.#limits.spoolBytes);
  }
}

async function gather(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const held = new Gathered();
  for await (const chunk of chunks) held.add(chunk);
  return held.take();
}
