import { after } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import { isOmissible, type Medium, type Schema } from "../../codec/schema.js";
import type { SchemaFault, schemaFaultOf } from "../../codec/soundness.js";
import type { Sent } from "../../codec/types.js";
import { definePart, type Part, type Wire } from "../parts/part.js";
import type { Outgoing, Payload } from "../wire/message.js";
import { essenceOf, isInRange } from "./media-type.js";

/** One media type in which a body travels. */
export interface Format {
  readonly mediaType: string;
  /** What the bytes are: one value, raw bytes, a named file, or a stream of bytes, items or events. */
  readonly shape: "value" | "bytes" | "file" | "byte-stream" | "items" | "events";
  /** Of the value, or of each item or event's data. */
  readonly schema?: Schema;
  readonly medium?: Medium;
  /** Of a form whose lists and objects are written in brackets. */
  readonly style?: "deepObject";
  /** Whether a Content-Type other than `mediaType` is read too. It is given without its parameters. */
  readonly "~alsoReads"?: (type: string) => boolean;
  /** Whether it needs the very bytes that were sent, and not JSON that a host has parsed and written anew. */
  readonly "~exact"?: boolean;
  /** What the receiver gets for an optional body that is left out, if not just the schema's value. */
  readonly "~absent"?: (value: unknown) => unknown;
  readonly "~wire": Wire & { fault(use: FormatUse): SchemaFault | undefined };
}

/** Where a format stands, when `verify` asks it for a mistake in its use. */
interface FormatUse {
  readonly output: boolean;
  /** Handed in, so that a bundle without `verify` has none of these checks either. */
  readonly schemaFaultOf: typeof schemaFaultOf;
}

/** The body of a request or a response. */
export interface Body<Sent = unknown, Received = Sent> extends Part<Sent, Received> {
  readonly in: "body";
  readonly formats: readonly Format[];
  readonly required: boolean;
  readonly "~wire": Wire;
}

/** A body that holds what a schema gives. */
export interface SchemaBody<T extends Schema> extends Body {
  readonly "~sent": Sent<T>;
  readonly "~received": T["_zod"]["output"];
}

/** Sets a body and its type. A `header("content-type")` of the user's own is written first, and stays. */
export function setBody(message: Outgoing, payload: Payload | undefined, contentType: string): void {
  if (payload === undefined) return;
  message.headers["content-type"] ??= contentType;
  message.body = payload;
}

const isOptional = ({ shape, schema }: Format): boolean =>
  shape === "value" && schema !== undefined && isOmissible(schema);

export const defineBody = <B extends Body>(format: Format): B =>
  joinFormats([format], (codecs, name) => format["~wire"].writer(codecs, name));

/** A body that is read in whichever of the formats its Content-Type names. */
export function joinFormats<B extends Body>(formats: readonly Format[], writer: Wire["writer"]): B {
  const required = !formats.every(isOptional);
  const mediaTypes = formats.map(({ mediaType }) => mediaType);
  const unsupported = () =>
    new Mismatch(`Expected a Content-Type of ${mediaTypes.join(" or ")}`, "unsupported");
  const wire: Wire = {
    reader(codecs, name) {
      const readers = formats.map((format) => format["~wire"].reader(codecs, name));
      const find = formatFinder(formats);
      const [{ schema, medium = "json", "~absent": wrap = (value: unknown) => value }] = formats as [Format];
      const absent = schema && !required && (() => after(codecs.decoder(schema, medium)(undefined), wrap));
      return (message) => {
        const contentType = message.header("content-type");
        const { content } = message;
        const read = readers[find(contentType)];
        if (read && (contentType || !absent)) return read(message);
        if (content.empty && absent) return absent();
        const chosen = read ?? (content.empty && !contentType ? readers[0] : undefined);
        if (chosen) return chosen(message);
        if (!absent || contentType) throw unsupported();
        // Without a length, only reading tells that there is no body.
        return after(content.bytes(), ({ length }) =>
          length > 0 ? Promise.reject(unsupported()) : absent(),
        );
      };
    },
    writer,
  };
  return definePart<Body>({
    in: "body",
    formats: Object.freeze(formats.map((format) => Object.freeze(format))),
    required,
    "~wire": wire,
  }) as B;
}

/** Finds the index of the format that reads a Content-Type: the exact one before one that also reads it. */
function formatFinder(formats: readonly Format[]): (contentType: string | undefined) => number {
  const essences = formats.map(({ mediaType }) => essenceOf(mediaType));
  const inUsualCharset = `${essences[0]}; charset=utf-8`;
  return (contentType = "") => {
    if (contentType === essences[0] || contentType === inUsualCharset) return 0;
    const type = essenceOf(contentType);
    const exact = essences.indexOf(type);
    return exact >= 0
      ? exact
      : formats.findIndex(
          (format, index) => isInRange(type, essences[index] as string) || format["~alsoReads"]?.(type),
        );
  };
}
