import { parseCookie } from "cookie";
import type { Schema } from "../../codec/schema.js";
import { delimitedReader, delimitedWriter, type Spelling } from "./delimited.js";
import { defineParameter, type Named, type Parameter, splitName } from "./parameter.js";
import { percentDecode } from "./url-encoding.js";

export const COMMAS: Spelling = {
  delimiter: ",",
  splitter: ",",
  escape: encodeURIComponent,
  unescape: percentDecode,
};

/**
 * A cookie of a request. The name defaults to the key.
 *
 * @example
 * ```ts
 * import { cookie, endpoint } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.get("/home").in({ theme: cookie(z.enum(["light", "dark"]).default("light")) });
 * ```
 */
export function cookie<T extends Schema>(schema: T): Parameter<"cookie", T>;
export function cookie<T extends Schema>(name: string, schema: T): Parameter<"cookie", T>;
export function cookie(...given: Named<Schema>): Parameter<"cookie"> {
  const { name, schema } = splitName(given, "cookie()");
  return defineParameter(
    { in: "cookie", name, schema, style: "form", explode: false },
    {
      reader(name) {
        const read = cookieValueReader(schema);
        return (message) => {
          const text = parseCookie(message.header("cookie") ?? "", { decode: String })[name];
          return text === undefined ? undefined : read(text);
        };
      },
      writer(name) {
        const write = delimitedWriter(schema, COMMAS);
        return (wire, message) => {
          message.headers.cookie = [message.headers.cookie ?? [], `${name}=${write(wire)}`].flat().join("; ");
        };
      },
    },
  );
}

export function cookieValueReader(schema: Schema): (text: string) => unknown {
  const read = delimitedReader(schema, COMMAS);
  // RFC 6265, section 4.1.1, lets a value be quoted.
  return (text) => read(text.replace(/^"(.*)"$/, "$1"));
}
