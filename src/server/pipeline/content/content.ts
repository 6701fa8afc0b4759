import type { Awaitable } from "../../../codec/awaitable.js";
import type { Mismatch } from "../../../codec/mismatch.js";
import type { Limits } from "../../../endpoint/limits.js";
import type { Content, ContentPart } from "../../../endpoint/wire/message.js";
import { locate } from "../../../endpoint/wire/slots.js";
import type { ServerExchange } from "../exchange.js";
import { refusalOf } from "../refusal.js";
import { chunksOf } from "./chunks.js";
import { Gathered } from "./gathered.js";
import { readParts } from "./parts.js";
import { checkReadable, Pump } from "./pump.js";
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
    const { host } = this.#exchange;
    checkReadable(host, this.#limits.bodyBytes);
    return host.takeBody() ?? this.#gather();
  }

  #gather(): Promise<Uint8Array> {
    const { host } = this.#exchange;
    const { bodyBytes, bodyPauseMs } = this.#limits;
    return new Promise((resolve, fail) => {
      const held = new Gathered();
      const end = () => resolve(held.take());
      new Pump(host, bodyBytes, bodyPauseMs, { data: (chunk) => held.add(chunk), end, fail }).resume();
    });
  }

  chunks(limit = this.#limits.streamBytes): AsyncIterable<Uint8Array> {
    if (this.empty) return (async function* () {})();
    const { host } = this.#exchange;
    checkReadable(host, limit);
    const chunks = chunksOf((sink) => new Pump(host, limit, this.#limits.bodyPauseMs, sink));
    this.#exchange.onEnd(() => void chunks.return());
    return chunks;
  }

  blob(): Promise<Blob> {
    return this.#spool().store(this.chunks(Math.min(this.#limits.uploadBytes, LARGEST_BLOB)));
  }

  parts(): Promise<readonly ContentPart[]> {
    const contentType = String(this.#exchange.host.headers["content-type"]);
    return readParts(this.chunks(this.#limits.uploadBytes), contentType, this.#limits, this.#spool());
  }

  blame(mismatch: Mismatch): Error {
    return refusalOf(locate(mismatch));
  }

  #spool(): Spool {
    return new Spool(this.#exchange, this.#limits.spoolBytes);
  }
}
