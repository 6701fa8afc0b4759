import { Dicer } from "@fastify/busboy";
import { parse } from "content-type";
import { Mismatch } from "../../../codec/mismatch.js";
import { namesIn } from "../../../endpoint/bodies/disposition.js";
import type { Limits } from "../../../endpoint/limits.js";
import type { ContentPart } from "../../../endpoint/wire/message.js";
import { tooLarge } from "./pump.js";
import type { Spool } from "./spool.js";

// Dicer is busboy's splitter. busboy itself drops a part's charset, decodes text leniently, and skips
// without a word each part that it can't name.

type PartHeaders = Partial<Record<string, string[]>>;

/** Headers stay in memory, and the splitter would cut longer ones short, at 80 KiB. */
const HEADER_BYTES = 8192;

/** RFC 2978, section 2.3. */
const CHARSET_NAME_BYTES = 40;

/** The parts of a multipart body, once all of it has arrived. */
export async function readParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  limits: Limits,
  spool: Spool,
): Promise<ContentPart[]> {
  const { boundary, charset } = parse(contentType).parameters;
  return withDefaultCharset(await split(chunks, checkBoundary(boundary), limits, spool), charset);
}

/** Stores the parts one after the other. */
function split(
  chunks: AsyncIterable<Uint8Array>,
  boundary: string,
  limits: Limits,
  spool: Spool,
): Promise<ContentPart[]> {
  const splitter = new Dicer({ boundary });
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

function checkBoundary(boundary = ""): string {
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

/**
 * A browser gives its fields no type, and names their charset in a field `_charset_` (RFC 7578, section
 * 4.6). Some libraries name it in the type of the whole body.
 */
async function withDefaultCharset(parts: ContentPart[], ofBody: string | undefined): Promise<ContentPart[]> {
  const field = parts.find(({ name }) => name === "_charset_");
  const charset = (await field?.data.slice(0, CHARSET_NAME_BYTES).text()) || ofBody;
  if (!charset) return parts;
  const type = `text/plain; charset=${charset}`;
  return parts.map((part) =>
    part.data.type || part.filename !== undefined ? part : { ...part, data: new Blob([part.data], { type }) },
  );
}
