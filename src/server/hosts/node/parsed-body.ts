import type { IncomingMessage } from "node:http";
import { Mismatch } from "../../../codec/mismatch.js";
import { exactJsonOf, findIn } from "../../../codec/schema.js";
import type { Format } from "../../../endpoint/bodies/format.js";
import { essenceOf, isInRange, isJson } from "../../../endpoint/bodies/media-type.js";
import { usedUp } from "../../pipeline/content/faults.js";

type ParsedRequest = IncomingMessage & { readonly body?: unknown };

const FORM = "application/x-www-form-urlencoded";

const CURE =
  "Mount the handler before the middleware that reads it, such as express.json(), or have that skip this path.";

/**
 * The bytes of a body that a middleware has parsed into `request.body`, so that its part reads and checks
 * it like any other. Unless they are the very bytes that were sent, they are in UTF-8.
 */
export function rebuildBody(request: ParsedRequest, formats: readonly Format[]): Buffer {
  const { body } = request;
  if (Buffer.isBuffer(body)) return body;
  if (isPlaceholder(request)) throw usedUp(CURE);
  const type = essenceOf(request.headers["content-type"] ?? "");
  const matching = formats.filter(({ mediaType }) => isInRange(type, essenceOf(mediaType)));
  const readers = matching.length > 0 ? matching : formats;
  if (readers.some((format) => format.shape !== "value" || format["~exact"])) throw bytesGone();
  // Under JSON's type, a string may be the unparsed text or the value that it held, and nothing tells which.
  if (isJson(type) && body !== undefined && typeof body !== "string") {
    const keepsDigits = readers.some(({ schema }) => schema && findIn(schema, exactJsonOf));
    return Buffer.from(writeJson(body, keepsDigits));
  }
  if (type === FORM && typeof body === "object" && body !== null) return Buffer.from(pairsOf(body).join("&"));
  if (typeof body === "string" && !isJson(type)) return Buffer.from(body);
  throw usedUp(CURE);
}

/**
 * In Express 4, the only one with `request.param`, a parser sets `body` to `{}` even if it passes the request
 * over. It sets `_body` only if it has parsed it.
 */
function isPlaceholder(request: ParsedRequest): boolean {
  if (!("param" in request) || "_body" in request || request.headers["content-length"] === "2") return false;
  return Object(request.body) === request.body && Object.keys(request.body as object).length === 0;
}

const bytesGone = () => usedUp(`The endpoint needs the bytes as they were sent. ${CURE}`);

function writeJson(body: unknown, keepsDigits: boolean): string {
  const check = (_key: string, value: unknown) => {
    if (typeof value !== "number") return value;
    if (keepsDigits && Math.abs(value) > Number.MAX_SAFE_INTEGER) throw bytesGone();
    // It would be written as null.
    if (!Number.isFinite(value)) throw new Mismatch("A number is too large");
    return value;
  };
  try {
    return JSON.stringify(body, check);
  } catch (error) {
    throw error instanceof RangeError ? new Mismatch("The JSON is nested too deeply") : error;
  }
}

/** With brackets for what is nested, as it was sent. */
function pairsOf(value: unknown, name?: string): string[] {
  if (typeof value !== "object" || value === null) {
    return [new URLSearchParams([[name ?? "", String(value)]]).toString()];
  }
  const plainList =
    Array.isArray(value) && value.length > 1 && value.every((item) => typeof item === "string");
  return Object.entries(value).flatMap(([key, item]) =>
    pairsOf(item, name === undefined ? key : plainList ? name : `${name}[${key}]`),
  );
}
