import { Mismatch } from "../../../codec/mismatch.js";
import { tooLarge } from "./faults.js";
import { joinBytes } from "./gathered.js";

// The multipart syntax of RFC 2046, section 5.1.1. The parsers on npm need Node's streams, hold each
// part in memory, or refuse the spaces that may follow a boundary.

/** By lower-case name. Each character is one byte. */
export type PartHeaders = ReadonlyMap<string, string>;

const HEADER_BYTES = 8192;
const [CR, LF, DASH] = [0x0d, 0x0a, 0x2d];

const malformed = () => new Mismatch("Not a whole multipart body");

/** Each part's content must be read to its end before the next part is asked for. */
export async function* splitParts(
  chunks: AsyncIterable<Uint8Array>,
  boundary: string,
): AsyncGenerator<{ headers: PartHeaders; content: AsyncIterable<Uint8Array> }> {
  const source = chunks[Symbol.asyncIterator]();
  const scanner = new Scanner(source, new TextEncoder().encode(`\r\n--${boundary}`));
  try {
    for await (const _preamble of scanner.section());
    while (!(await scanner.atClose())) yield readPart(scanner.section());
    // The epilogue means nothing, but only its end shows that the body is whole.
    while (!(await source.next()).done);
  } finally {
    await source.return?.();
  }
}

async function readPart(section: AsyncGenerator<Uint8Array>) {
  let head = "";
  for (let item = await section.next(); !item.done; item = await section.next()) {
    const start = head.length;
    head += latin1(item.value.subarray(0, HEADER_BYTES + 4 - start));
    const end = head.indexOf("\r\n\r\n", start - 3);
    if (end >= 0) {
      const first = item.value.subarray(end + 4 - start);
      return { headers: parseHeaders(head.slice(0, end)), content: prepended(first, section) };
    }
    if (head.length >= HEADER_BYTES + 4) throw tooLarge("A part's header", HEADER_BYTES);
  }
  // A part may end with its headers. The blank line then belongs to the next boundary.
  if (!head.endsWith("\r\n")) throw malformed();
  return { headers: parseHeaders(head.slice(0, -2)), content: section };
}

// `apply` takes any array-like, and spreading would walk it with an iterator.
const latin1 = (bytes: Uint8Array) => String.fromCharCode.apply(null, bytes as unknown as number[]);

async function* prepended(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield first;
  yield* rest;
}

/** `head` starts with what is left of the boundary's line. */
function parseHeaders(head: string): PartHeaders {
  const [padding = "", ...lines] = head.split(/\r\n(?![ \t])/);
  if (/[^ \t]/.test(padding)) throw malformed();
  const headers = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(":");
    if (colon < 1) throw malformed();
    const name = line.slice(0, colon).trim().toLowerCase();
    const value = line.slice(colon + 1).replaceAll("\r\n", "");
    // Not `trim`, which would take the byte A0 off the end of UTF-8.
    if (!headers.has(name)) headers.set(name, /[^ \t](?:.*[^ \t])?/s.exec(value)?.[0] ?? "");
  }
  return headers;
}

/** Finds the delimiters in a stream of bytes, and holds back only what may be the start of one. */
class Scanner {
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #delimiter: Uint8Array;
  /** Horspool's table: how far to move on, by the byte under the delimiter's last. */
  readonly #skips: Uint8Array;
  /** The first boundary needs no line before it. */
  #held: Uint8Array = Uint8Array.of(CR, LF);

  constructor(source: AsyncIterator<Uint8Array>, delimiter: Uint8Array) {
    this.#source = source;
    this.#delimiter = delimiter;
    this.#skips = new Uint8Array(256).fill(delimiter.length);
    for (const [at, byte] of delimiter.subarray(0, -1).entries())
      this.#skips[byte] = delimiter.length - 1 - at;
  }

  /** The bytes before the next delimiter. */
  async *section(): AsyncGenerator<Uint8Array> {
    for (; ; await this.#receive()) {
      const held = this.#held;
      const at = this.#find(held);
      const whole = at + this.#delimiter.length <= held.length;
      this.#held = held.subarray(whole ? at + this.#delimiter.length : at);
      if (at > 0) yield held.subarray(0, at);
      if (whole) return;
    }
  }

  /** Whether the delimiter that was just passed is the last. */
  async atClose(): Promise<boolean> {
    while (this.#held.length < 2) await this.#receive();
    return this.#held[0] === DASH && this.#held[1] === DASH;
  }

  async #receive(): Promise<void> {
    const item = await this.#source.next();
    if (item.done) throw malformed();
    this.#held = this.#held.length > 0 ? joinBytes([this.#held, item.value]) : item.value;
  }

  /** Where a delimiter starts, even one that runs past the end. The length, if there is none. */
  #find(bytes: Uint8Array): number {
    const [delimiter, skips] = [this.#delimiter, this.#skips];
    for (let at = 0; at < bytes.length; ) {
      // Only the delimiter's first byte is a CR, so no byte is compared more than twice.
      let same = 0;
      while (same < delimiter.length && bytes[at + same] === delimiter[same]) same++;
      if (same === delimiter.length || at + same === bytes.length) return at;
      const under = at + delimiter.length - 1;
      at += under < bytes.length ? (skips[bytes[under] as number] as number) : 1;
    }
    return bytes.length;
  }
}
