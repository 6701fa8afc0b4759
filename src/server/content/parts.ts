import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Busboy, type BusboyInstance } from "@fastify/busboy";
import { Mismatch } from "../../codec/mismatch.js";
import type { Limits } from "../../endpoint/limits.js";
import type { ContentPart } from "../../endpoint/message.js";
import { Refusal } from "../refusal.js";
import { tooLarge } from "./pump.js";
import type { Spool } from "./spool.js";

/** Splits a multipart body. Every part is taken as bytes, because busboy would decode text leniently. */
export function readParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  limits: Limits,
  spool: Spool,
): Promise<ContentPart[]> {
  const parser = createParser(contentType, limits);
  const parts: Promise<ContentPart>[] = [];
  const streams: Readable[] = [];
  return new Promise((resolve, reject) => {
    const fail = (error: unknown) => {
      reject(error);
      for (const stream of streams) stream.destroy();
      parser.destroy();
    };
    const malformed = (error: unknown) =>
      fail(
        error instanceof Mismatch || error instanceof Refusal
          ? error
          : new Mismatch("Not a whole multipart body"),
      );
    parser.on("file", (name, stream, filename, _encoding, type) => {
      streams.push(stream);
      stream.on("error", malformed);
      // busboy cuts a part at its limit and carries on.
      stream.on("limit", () => fail(tooLarge("A part", limits.partBytes)));
      const part = spool.store(stream, type).then((data) => ({ name: name ?? "", filename, data }));
      part.catch(fail);
      parts.push(part);
    });
    parser.on("partsLimit", () =>
      fail(new Mismatch(`The body has more than ${limits.parts} parts`, "too-large")),
    );
    parser.on("error", malformed);
    pipeline(chunks, parser).then(() => Promise.all(parts).then(resolve, fail), malformed);
  });
}

function createParser(contentType: string, limits: Limits): BusboyInstance {
  try {
    return new Busboy({
      headers: { "content-type": contentType },
      isPartAFile: () => true,
      preservePath: true,
      limits: { parts: limits.parts, fileSize: limits.partBytes },
    });
  } catch {
    throw new Mismatch("The Content-Type has no valid boundary");
  }
}
