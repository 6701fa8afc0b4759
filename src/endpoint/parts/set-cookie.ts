import { parseSetCookie, stringifySetCookie } from "cookie";
import { after, recovering } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import { COMMAS, cookieValueReader } from "./cookie.js";
import { delimitedWriter } from "./delimited.js";
import { addSetCookies } from "./header.js";
import { checkSchema, definePart, type Part, type Wire } from "./part.js";

/** A cookie's value, with what tells a browser how to keep it. */
export interface Cookie<T> {
  value: T;
  /** In seconds. 0 removes the cookie. */
  maxAge?: number;
  expires?: Date;
  domain?: string;
  path?: string;
  sameSite?: "strict" | "lax" | "none";
  secure?: boolean;
  httpOnly?: boolean;
  partitioned?: boolean;
  priority?: "low" | "medium" | "high";
}

/** A cookie that a response sets. */
export interface SetCookie<T extends Schema = Schema> extends Part {
  readonly in: "set-cookie";
  readonly name: string;
  readonly schema: Schema;
  readonly "~wire": Wire;
  readonly "~sent": undefined extends Sent<T> ? Cookie<Sent<T>> | undefined : Cookie<Sent<T>>;
  // A browser hides Set-Cookie from scripts.
  readonly "~received": Cookie<T["_zod"]["output"]> | undefined;
}

/**
 * Sets a cookie, on a `Set-Cookie` line of its own. With an optional schema it may be left out.
 *
 * @example
 * ```ts
 * import { endpoint, setCookie } from "tapir-ts";
 * import * as z from "zod";
 *
 * // The logic gives ok({ value: token, httpOnly: true, secure: true }).
 * endpoint.post("/session").out(setCookie("session", z.string()));
 * ```
 */
export function setCookie<T extends Schema>(name: string, schema: T): SetCookie<T> {
  checkSchema(schema, "setCookie()");
  const wire: Wire = {
    reader(codecs) {
      const read = cookieValueReader(schema);
      const decode = codecs.decoder(schema, "text");
      return (message) => {
        const cookies = message.setCookies().map((line) => parseSetCookie(line, { decode: String }));
        const found = cookies.findLast((cookie) => cookie.name === name);
        if (!found) return undefined;
        const { name: _, value: text = "", ...attributes } = found;
        const present = () => decode(read(text));
        const removed = text === "" && attributes.maxAge === 0;
        return after(removed ? recovering(() => decode(undefined), present) : present(), (value) => ({
          value,
          ...attributes,
        }));
      };
    },
    writer(codecs) {
      const [encode, write] = [codecs.encoder(schema, "text"), delimitedWriter(schema, COMMAS)];
      return (given, message) => {
        const cookie = given as Cookie<unknown> | undefined;
        return after(encode(cookie?.value), (wire) => {
          if (cookie === undefined && wire === undefined) return;
          // Such a value as [] or null travels as no cookie at all.
          const spelt = wire === undefined ? { value: "", maxAge: 0 } : { value: write(wire) };
          const line = lineOf(name, { ...cookie, ...spelt });
          addSetCookies(message, [line]);
        });
      };
    },
  };
  return definePart<SetCookie<T>>({ in: "set-cookie", name, schema, "~wire": wire });
}

const MEMBERS = /^(value|maxAge|expires|domain|path|sameSite|secure|httpOnly|partitioned|priority)$/;

function lineOf(name: string, cookie: Cookie<string>): string {
  // `ok()` lets extra members compile, and a cookie that lost `httpOnly` to a misspelling would be less safe.
  const stray = Object.keys(cookie).find((member) => !MEMBERS.test(member));
  if (stray) throw new Mismatch(`A cookie has no attribute "${stray}". Check its spelling`);
  try {
    return stringifySetCookie({ ...cookie, name }, { encode: String });
  } catch (error) {
    throw new Mismatch(String(error));
  }
}
