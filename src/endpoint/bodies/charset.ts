import { Mismatch } from "../../codec/mismatch.js";

const UTF_8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

/** Decodes strictly, so that no byte becomes U+FFFD. A byte-order mark outranks the declared charset. */
export function decodeText(bytes: Uint8Array, declared: string | undefined): string {
  const charset = charsetFor(bytes, declared);
  if (charset !== "utf-8") {
    const decode = strictDecoder(charset);
    return decode(bytes) + decode();
  }
  try {
    return UTF_8.decode(bytes);
  } catch {
    throw notValid(charset);
  }
}

/** `decodeText` for a stream. */
export async function* decodeChunks(
  chunks: AsyncIterable<Uint8Array>,
  declared: string | undefined,
): AsyncGenerator<string> {
  let decode: ReturnType<typeof strictDecoder> | undefined;
  let start = new Uint8Array();
  for await (const chunk of chunks) {
    if (decode) {
      yield decode(chunk);
      continue;
    }
    const bytes = start.length > 0 ? Uint8Array.from([...start, ...chunk]) : chunk;
    // It may be a part of a byte-order mark.
    if (bytes.length < 4 && (bytes[0] ?? 0xff) >= 0xef) start = bytes.slice();
    else yield (decode = strictDecoder(charsetFor(bytes, declared)))(bytes);
  }
  yield decode ? decode() : decodeText(start, declared);
}

const charsetFor = (bytes: Uint8Array, declared = "utf-8") =>
  markedCharsetOf(bytes) ?? declared.toLowerCase();

const notValid = (charset: string) => new Mismatch(`Not valid ${charset.toUpperCase()}`);

export function markedCharsetOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? "utf-32" : "utf-16le";
  return undefined;
}

/** Takes a text's bytes piece by piece, and at last nothing. */
export function strictDecoder(charset: string): (bytes?: Uint8Array) => string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
  } catch {
    throw new Mismatch(
      "The charset is not supported. Send UTF-8, or UTF-16 with a byte-order mark",
      "unsupported",
    );
  }
  return (bytes) => {
    try {
      // The Encoding Standard takes ASCII for windows-1252, in which every byte is valid.
      if (!(charset.includes("ascii") && bytes?.some((byte) => byte > 0x7f))) {
        // Outside a stream, some Node releases decode windows-1252 as Latin-1.
        return decoder.decode(bytes, { stream: bytes !== undefined });
      }
    } catch {}
    throw notValid(charset);
  };
}
