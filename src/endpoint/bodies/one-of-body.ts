import { type Awaitable, after, recovering } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import { itemsOf } from "../../codec/schema.js";
import { TapirError } from "../error.js";
import type { Write } from "../parts/part.js";
import { layoutOf } from "../wire/layout.js";
import type { Outgoing } from "../wire/message.js";
import { type Body, type Format, joinFormats } from "./format.js";
import { isWebStream } from "./lazy.js";

/**
 * A body in one of several media types, whose schemas may differ. The sender's value decides which of
 * them can be sent, and Accept picks among those. Content-Type tells the receiver which one it has.
 *
 * @example
 * ```ts
 * import { endpoint, json, oneOfBody, sse } from "tapir-ts";
 * import * as z from "zod";
 *
 * const Answer = z.object({ text: z.string() });
 * const Piece = z.object({ delta: z.string() });
 *
 * endpoint.post("/answers").out(oneOfBody(json(Answer), sse(Piece)));
 * ```
 */
export function oneOfBody<Bodies extends [Body, ...Body[]]>(
  ...bodies: Bodies
): Body<Bodies[number]["~sent"], Bodies[number]["~received"]> {
  if (bodies.some((body) => body?.in !== "body")) {
    throw new TapirError("INVALID_PART", "oneOfBody() takes bodies, such as json(schema).");
  }
  const formats = bodies.flatMap((body) => body.formats);
  return joinFormats(formats, (codecs, name) => choosingWriter(formats, codecs, name));
}

interface Option {
  readonly mediaType: string;
  readonly suits: (value: unknown) => Awaitable<boolean>;
  readonly write: Write;
  /** How many of an object's fields the format would drop, because its schema doesn't declare them. */
  readonly drops: (value: object) => number;
}

function choosingWriter(formats: readonly Format[], codecs: Codecs, name: string): Write {
  const options = formats.map((format) => ({
    mediaType: format.mediaType,
    suits: suitCheck(format, formats, codecs),
    write: format["~wire"].writer(codecs, name),
    drops: dropCounter(format),
  }));
  const mediaTypes = options.map(({ mediaType }) => mediaType);

  /** Tries the preferred option, then the rest. If none fits, the error is of the first that the value suits. */
  function attempt(value: unknown, message: Outgoing, left: Option[], blame?: Mismatch): Awaitable<void> {
    const offers = left === options ? mediaTypes : left.map(({ mediaType }) => mediaType);
    const option = left[message.choose?.(offers) ?? 0] ?? left[0];
    if (!option) throw blame;
    return recovering<Awaitable<void>>(
      () =>
        after(option.suits(value), (suits) => {
          if (!suits) throw new Unsuited(`Expected a value that ${option.mediaType} can carry`);
          return option.write(value, message);
        }),
      (error) => {
        if (!(error instanceof Mismatch)) throw error;
        const others = left.filter((other) => other !== option);
        return attempt(value, message, others, blame && !(blame instanceof Unsuited) ? blame : error);
      },
    ) as Awaitable<void>;
  }

  return (value, message) => {
    const only = options[message.format ?? -1];
    if (only) return attempt(value, message, [only]);
    // A response follows Accept. A request goes in the format that keeps the most of its value.
    const isFree = !message.choose && typeof value === "object" && value !== null;
    return attempt(
      value,
      message,
      isFree ? options.toSorted((a, b) => a.drops(value) - b.drops(value)) : options,
    );
  };
}

function dropCounter({ schema, shape }: Format): Option["drops"] {
  const layout = schema && shape === "value" ? layoutOf(schema) : undefined;
  if (!layout?.kinds.has("object") || layout.others.length > 0) return () => 0;
  return (value) => Object.keys(value).filter((key) => !layout.fields.has(key)).length;
}

/** The value is of another kind than the format's, so that format's errors would say little. */
class Unsuited extends Mismatch {}

/**
 * Tells apart what a format's own writer would take by mistake: an object schema takes a generator for an
 * object with no fields, and a stream checks its items only after the headers have gone out.
 */
function suitCheck({ shape, schema }: Format, all: readonly Format[], codecs: Codecs): Option["suits"] {
  const offers = (...shapes: Format["shape"][]) => all.some((other) => shapes.includes(other.shape));
  if (shape === "value") {
    const [streams, files, bytes] = [
      offers("items", "events", "byte-stream"),
      offers("file"),
      offers("bytes"),
    ];
    return (value) =>
      !(
        (streams && isLazy(value)) ||
        (files && value instanceof Blob) ||
        (bytes && value instanceof Uint8Array)
      );
  }
  if (shape === "bytes") return (value) => value instanceof Uint8Array;
  if (shape === "file") return (value) => value instanceof File;
  // Where every list has the same items, there is nothing to tell apart, and no refinement runs twice.
  const alike = all.every(
    (other) => other.shape !== "events" && other.schema && itemsOf(other.schema)[0] === schema,
  );
  return (value) => {
    if (!Array.isArray(value)) return isLazy(value) || isCollection(value);
    if (value.length === 0 || alike) return true;
    const [first] = value;
    if (!schema) return typeof first === "string" || first instanceof Uint8Array;
    return shape === "events"
      ? first?.data !== undefined
      : after(codecs.serializer(schema)(first), () => true);
  };
}

const isLazy = (value: unknown) =>
  typeof value === "object" &&
  value !== null &&
  (Symbol.asyncIterator in value || isWebStream(value) || (Symbol.iterator in value && "next" in value));

const isCollection = (value: unknown) =>
  typeof value === "object" && value !== null && Symbol.iterator in value && !ArrayBuffer.isView(value);
