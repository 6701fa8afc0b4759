import { Mismatch } from "../../../codec/mismatch.js";
import { namesIn } from "../../../endpoint/bodies/disposition.js";
import { parameterOf } from "../../../endpoint/bodies/media-type.js";
import type { Limits } from "../../../endpoint/limits.js";
import type { ContentPart } from "../../../endpoint/wire/message.js";
import { type PartHeaders, splitParts } from "./splitter.js";
import type { Spool } from "./spool.js";

/** RFC 2978, section 2.3. */
const CHARSET_NAME_BYTES = 40;

/** The parts of a multipart body, once all of it has arrived. */
export async function readParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  limits: Limits,
  spool: Spool,
): Promise<ContentPart[]> {
  const boundary = checkBoundary(parameterOf(contentType, "boundary"));
  const parts: ContentPart[] = [];
  for await (const { headers, content } of splitParts(chunks, boundary)) {
    if (parts.length >= limits.parts)
      throw new Mismatch(`The body has more than ${limits.parts} parts`, "too-large");
    const names = namesOf(headers);
    const data = await spool.store(content, limits.partBytes);
    parts.push({ ...names, data: new Blob([data], { type: headers.get("content-type") ?? "" }) });
  }
  return withDefaultCharset(parts, parameterOf(contentType, "charset"));
}

function checkBoundary(boundary = ""): string {
  // RFC 2046 allows 70 characters, and some senders use more.
  if (/^[ -~]{1,200}$/.test(boundary)) return boundary;
  throw new Mismatch("The Content-Type has no valid boundary");
}

function namesOf(headers: PartHeaders): Omit<ContentPart, "data"> {
  const { name, filename } = namesIn(headers.get("content-disposition"), true);
  if (name === undefined) throw new Mismatch("Expected each part to have a Content-Disposition with a name");
  // RFC 7578, section 4.7, deprecates the others. To ignore one would change the file.
  if (!/^(7bit|8bit|binary)$/i.test(headers.get("content-transfer-encoding") ?? "binary"))
    throw new Mismatch("Expected a part with no Content-Transfer-Encoding", "unsupported");
  return { name, filename };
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
