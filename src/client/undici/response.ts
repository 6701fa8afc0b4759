import { cursor } from "../../endpoint/bodies/lazy.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { type Flow, Inbox } from "../../endpoint/wire/inbox.js";
import { decompressed } from "./content-coding.js";

export type HeaderRecord = Readonly<Record<string, string | string[] | undefined>>;

export interface Controller extends Flow {
  abort(reason: Error): void;
}

const MAX_UNREAD_BYTES = 65_536;

export function appendAll(headers: Headers, record: HeaderRecord): Headers {
  for (const [name, values = []] of Object.entries(record)) {
    for (const value of [values].flat()) headers.append(name, value);
  }
  return headers;
}

/** A response that a dispatcher fills as its bytes arrive. */
export class UndiciResponse implements ClientResponse {
  readonly status: number;
  readonly #record: HeaderRecord;
  readonly #controller: Controller;
  readonly #body: Inbox<Uint8Array>;
  #headers: Headers | undefined;

  constructor(status: number, record: HeaderRecord, controller: Controller) {
    this.status = status;
    this.#record = record;
    this.#controller = controller;
    this.#body = new Inbox(MAX_UNREAD_BYTES, controller);
  }

  get headers(): Headers {
    return (this.#headers ??= appendAll(new Headers(), this.#record));
  }

  header(name: string): string | undefined {
    if (this.#headers) return this.#headers.get(name) ?? undefined;
    const value = this.#record[name];
    return typeof value === "string" ? value : Array.isArray(value) ? value.join(", ") : undefined;
  }

  bytes(): Promise<Uint8Array> {
    // A small body has come whole, with its headers.
    const whole = this.header("content-encoding") ? undefined : this.#body.takeOnly();
    return whole ? Promise.resolve(whole) : concat(this.chunks());
  }

  chunks(): AsyncIterable<Uint8Array> {
    const chunks = cursor(
      () => this.#body.next(),
      () => this.discard(),
    );
    return decompressed(chunks, this.header("content-encoding"));
  }

  discard(): void {
    const underWay = !this.#body.ended;
    this.#body.close();
    if (underWay) this.#controller.abort(new Error("The response was discarded"));
  }

  add(chunk: Uint8Array): void {
    if (chunk.length > 0) this.#body.add(chunk);
  }

  end(failure?: Error): void {
    this.#body.end(failure);
  }
}

async function concat(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}
