import { arityOf, itemsOf, type Schema, variantsOf } from "../../codec/schema.js";
import type { Outgoing } from "../wire/message.js";
import { isScalar } from "./arity.js";
import { delimitedReader, delimitedWriter, type Spelling } from "./delimited.js";
import { asUtf8, checkHeaderText, inUtf8Bytes } from "./header-text.js";
import { isHttpDateHeader, withRfc3339Dates } from "./http-date.js";
import { defineParameter, type Named, type Parameter, type Place, splitName } from "./parameter.js";

/** A list in a header is `a,b`. An object is `R,1,G,2`, or with `explode`, `R=1,G=2`. */
export interface HeaderOptions {
  readonly explode?: boolean;
}

/**
 * A header of a request or a response. The name defaults to the key.
 *
 * @example
 * ```ts
 * import { endpoint, header } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.get("/report").in({ since: header("if-modified-since", z.date().optional()) });
 * ```
 */
export function header<T extends Schema>(schema: T, options?: HeaderOptions): Parameter<"header", T>;
export function header<T extends Schema>(
  name: string,
  schema: T,
  options?: HeaderOptions,
): Parameter<"header", T>;
export function header(...given: Named<Schema, HeaderOptions>): Parameter<"header"> {
  const { name, schema, options } = splitName(given, "header()");
  const explode = options?.explode ?? false;
  const spelling: Spelling = {
    delimiter: ",",
    splitter: ",",
    paired: explode,
    escape: checkHeaderText,
    unescape: (text) => text.trim(),
  };
  return defineParameter({ in: "header", name, schema, style: "simple", explode }, placeOf(schema, spelling));
}

function placeOf(schema: Schema, spelling: Spelling): Place {
  const holdsDates = () =>
    itemsOf(schema).some((item) => variantsOf(item).some(({ def }) => def.type === "date"));
  const isEventId = (name: string) => name.toLowerCase() === "last-event-id" && isScalar(schema);
  return {
    reader(name) {
      if (isEventId(name)) return (message) => mapDefined(message.header("last-event-id"), asUtf8);
      const [key, read, dated] = [name.toLowerCase(), delimitedReader(schema, spelling), holdsDates()];
      if (key === "set-cookie" && arityOf(schema) === "list")
        return (message) => someOf(message.setCookies());
      const readText = dated ? (text: string) => read(withRfc3339Dates(text)) : read;
      return (message) => mapDefined(message.header(key), readText);
    },
    writer(name) {
      const key = name.toLowerCase();
      const write = delimitedWriter(
        schema,
        isEventId(name) ? { ...spelling, escape: inUtf8Bytes } : spelling,
      );
      if (key === "set-cookie")
        return (wire, message) =>
          addSetCookies(
            message,
            Array.isArray(wire) ? wire.map((line) => checkHeaderText(String(line))) : [write(wire)],
          );
      const dated = isHttpDateHeader(key) && holdsDates();
      return (wire, message) => {
        const text = write(wire);
        message.headers[key] =
          dated && /^[\d-]{10}T[\d:.]{12}Z$/.test(text) ? new Date(text).toUTCString() : text;
      };
    },
  };
}

const someOf = (lines: readonly string[]) => (lines.length > 0 ? [...lines] : undefined);

const mapDefined = (text: string | undefined, map: (text: string) => unknown) =>
  text === undefined ? undefined : map(text);

/** RFC 6265, section 3: each cookie has a line of its own, since a date in one has a comma. */
export function addSetCookies({ headers }: Outgoing, lines: string[]): void {
  headers["set-cookie"] = [headers["set-cookie"] ?? [], lines].flat();
}
