import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { delimitedFault, delimitedReader, type Spelling, writeDelimited } from "./delimited.js";
import { defineParameter, type Named, type Parameter, splitName, tokenFault } from "./parameter.js";

/** A list in a header is `a,b`. An object is `R,1,G,2`, or with `explode`, `R=1,G=2`. */
export interface HeaderOptions {
  readonly explode?: boolean;
}

/** A header of a request or a response. The name defaults to the key. */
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
  return defineParameter(
    { in: "header", name, schema, style: "simple", explode },
    {
      fault: (name) => tokenFault(name) ?? delimitedFault(schema),
      reader(name) {
        const [key, read] = [name.toLowerCase(), delimitedReader(schema, spelling)];
        return (message) => {
          const text = message.header(key);
          return text === undefined ? undefined : read(text);
        };
      },
      writer(name) {
        const key = name.toLowerCase();
        return (wire, message) => {
          message.headers[key] = writeDelimited(wire, spelling);
        };
      },
    },
  );
}

/** RFC 9110, section 5.5. Other text would split the header, or arrive as something else. */
export function checkHeaderText(text: string): string {
  if (/^[\t -~]*$/.test(text) && text === text.trim()) return text;
  throw new Mismatch("A header carries only printable ASCII, with no space at either end");
}
