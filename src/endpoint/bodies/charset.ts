import { Mismatch } from "../../codec/mismatch.js";

const UTF_8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

/** Decodes strictly, so that no byte becomes U+FFFD. A byte-order mark outranks the declared charset. */
export function decodeText(bytes: Uint8Array, declared: string | undefined): string {
  const charset = markedCharsetOf(bytes) ?? declared?.toLowerCase() ?? "utf-8";
  const decoder = charset === "utf-8" ? UTF_8 : strictDecoder(charset);
  try {
    if (decoder === UTF_8) return decoder.decode(bytes);
    // The Encoding Standard takes ASCII for windows-1252, in which every byte is valid.
    if (!charset.includes("ascii") || bytes.every((byte) => byte < 0x80)) {
      // Outside a stream, some Node releases decode windows-1252 as Latin-1.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    }
  } catch {}
  throw new Mismatch(`Not valid ${charset.toUpperCase()}`);
}

function markedCharsetOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? "utf-32" : "utf-16le";
  return undefined;
}

export function strictDecoder(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new Mismatch("The charset is not supported. Send UTF-8", "unsupported");
  }
}
