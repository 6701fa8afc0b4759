import { Mismatch } from "../../codec/mismatch.js";
import { arityOf, itemsOf, type Schema, variantsOf } from "../../codec/schema.js";
import type { Outgoing } from "../wire/message.js";
import { delimitedFault, delimitedReader, delimitedWriter, type Spelling } from "./delimited.js";
import { isHttpDateHeader, withRfc3339Dates } from "./http-date.js";
import {
  defineParameter,
  type Named,
  type Parameter,
  type Place,
  splitName,
  tokenFault,
} from "./parameter.js";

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
  return {
    fault: (name) => tokenFault(name) ?? delimitedFault(schema),
    reader(name) {
      const [key, read, dated] = [name.toLowerCase(), delimitedReader(schema, spelling), holdsDates()];
      if (key === "set-cookie" && arityOf(schema) === "list")
        return (message) => unfolded(message.setCookies());
      return (message) => {
        const text = message.header(key);
        return text === undefined ? undefined : read(dated ? withRfc3339Dates(text) : text);
      };
    },
    writer(name) {
      const [key, write] = [name.toLowerCase(), delimitedWriter(schema, spelling)];
      if (key === "set-cookie")
        return (wire, message) =>
          addSetCookies(message, Array.isArray(wire) ? wire.map(checkCookieLine) : [write(wire)]);
      const dated = isHttpDateHeader(key) && holdsDates();
      return (wire, message) => {
        const text = write(wire);
        message.headers[key] =
          dated && /^[\d-]{10}T[\d:.]{12}Z$/.test(text) ? new Date(text).toUTCString() : text;
      };
    },
  };
}

/** RFC 6265, section 3: each cookie has a line of its own, since a date in one has a comma. */
export function addSetCookies({ headers }: Outgoing, lines: string[]): void {
  headers["set-cookie"] = [headers["set-cookie"] ?? [], lines].flat();
}

/** Where one cookie follows another in a line that a proxy or a runtime has folded. */
const NEXT_COOKIE = /, ?(?=[^\s;,=]+=)/;

const unfolded = (lines: readonly string[]) =>
  lines.length > 0 ? lines.flatMap((line) => line.split(NEXT_COOKIE)) : undefined;

function checkCookieLine(line: unknown): string {
  if (NEXT_COOKIE.test(String(line))) throw new Mismatch("Expected one cookie in each item");
  return checkHeaderText(String(line));
}

/** RFC 9110, section 5.5. Other text would split the header, or arrive as something else. */
export function checkHeaderText(text: string): string {
  if (/^[\t -~]*$/.test(text) && text === text.trim()) return text;
  throw new Mismatch("A header carries only printable ASCII, with no space at either end");
}
