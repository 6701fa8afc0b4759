import { Dicer } from "@fastify/busboy";
import { parse } from "content-type";
import { Mismatch } from "../../codec/mismatch.js";
import { namesIn } from "../../endpoint/bodies/disposition.js";
import type { Limits } from "../../endpoint/limits.js";
import type { ContentPart } from "../../endpoint/message.js";
import { tooLarge } from "./pump.js";
import type { Spool } from "./spool.js";

// Dicer is busboy's splitter. busboy itself drops a part's charset, decodes text leniently, and skips
// without a word each part that it can't name.

type PartHeaders = Partial<Record<string, string[]>>;

/** Headers stay in memory, and the splitter would cut longer ones short, at 80 KiB. */
const HEADER_BYTES = 8192;

/** Splits a multipart body, and stores its parts one after the other. */
export function readParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  limits: Limits,
  spool: Spool,
): Promise<ContentPart[]> {
  const splitter = new Dicer({ boundary: boundaryOf(contentType) });
  const parts: ContentPart[] = [];
  const streams: Dicer.PartStream[] = [];
  let stored: Promise<unknown> = Promise.resolve();
  let failed = false;

  return new Promise((resolve, reject) => {
    const fail = (error: unknown) => {
      failed = true;
      reject(error);
      for (const stream of streams) stream.destroy();
    };
    const malformed = () => fail(new Mismatch("Not a whole multipart body"));
    splitter.on("error", malformed).on("part", (stream) => {
      stream.on("error", malformed);
      if (failed) return;
      if (streams.push(stream) > limits.parts)
        return fail(new Mismatch(`The body has more than ${limits.parts} parts`, "too-large"));
      let headers: PartHeaders = {};
      stream.once("header", (found) => (headers = found));
      stored = stored.then(async () => {
        const data = await spool.store(stream, limits.partBytes);
        parts.push(partOf(headers, data));
      });
      stored.catch(fail);
    });
    const finished = new Promise((resolve) => splitter.once("finish", resolve));
    const feed = async () => {
      for await (const chunk of chunks) {
        await new Promise((written) => splitter.write(chunk, written));
        if (failed) return;
      }
      splitter.end();
      await finished;
      await stored;
    };
    feed().then(() => resolve(parts), fail);
  });
}

function boundaryOf(contentType: string): string {
  const { boundary = "" } = parse(contentType).parameters;
  // RFC 2046 allows 70 characters, and some senders use more.
  if (/^[ -~]{1,200}$/.test(boundary)) return boundary;
  throw new Mismatch("The Content-Type has no valid boundary");
}

function partOf(headers: PartHeaders, data: Blob): ContentPart {
  if (Object.entries(headers).flat(2).join("").length > HEADER_BYTES)
    throw tooLarge("A part's header", HEADER_BYTES);
  const { name, filename } = namesIn(headers["content-disposition"]?.[0], true);
  if (name === undefined) throw new Mismatch("Expected each part to have a Content-Disposition with a name");
  // RFC 7578, section 4.7, deprecates the others. To ignore one would change the file.
  if (!/^(7bit|8bit|binary)$/i.test(headers["content-transfer-encoding"]?.[0]?.trim() ?? "binary"))
    throw new Mismatch("Expected a part with no Content-Transfer-Encoding", "unsupported");
  return { name, filename, data: new Blob([data], { type: headers["content-type"]?.[0]?.trim() ?? "" }) };
}
