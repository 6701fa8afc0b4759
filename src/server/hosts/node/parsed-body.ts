import type { IncomingMessage } from "node:http";
import { Mismatch } from "../../../codec/mismatch.js";
import type { Format } from "../../../endpoint/bodies/format.js";
import { essenceOf, isInRange, isJson } from "../../../endpoint/bodies/media-type.js";
import { usedUp } from "../../pipeline/content/faults.js";

const FORM = "application/x-www-form-urlencoded";

const CURE =
  "Mount the handler before the middleware that reads it, such as express.json(), or have that skip this path.";

/**
 * The bytes of a body that a middleware has parsed into `request.body`, so that its part reads and checks
 * it like any other. Unless they are the very bytes that were sent, they are in UTF-8.
 */
export function rebuildBody(
  request: IncomingMessage & { body?: unknown },
  formats: readonly Format[],
): Buffer {
  const { body } = request;
  if (Buffer.isBuffer(body)) return body;
  const type = essenceOf(request.headers["content-type"] ?? "");
  const matching = formats.filter(({ mediaType }) => isInRange(type, essenceOf(mediaType)));
  const exact = (matching.length > 0 ? matching : formats).some(
    (format) => format.shape !== "value" || format["~exact"],
  );
  if (exact) throw usedUp(`The endpoint needs the bytes as they were sent. ${CURE}`);
  if (typeof body === "object" && body !== null) {
    if (isJson(type)) return Buffer.from(writeJson(body));
    if (type === FORM) return Buffer.from(pairsOf(body).join("&"));
  } else if (isJson(type) && body !== undefined && typeof body !== "string") {
    return Buffer.from(writeJson(body));
  } else if (typeof body === "string") {
    // Under JSON's type, a string is either the unparsed text or the value that it held.
    if (!isJson(type)) return Buffer.from(body);
  }
  throw usedUp(CURE);
}

function writeJson(body: unknown): string {
  const check = (_key: string, value: unknown) => {
    // It would be written as null.
    if (typeof value === "number" && !Number.isFinite(value)) throw new Mismatch("A number is too large");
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
