import { codecs } from "#codecs";
import { fieldsOf, type Medium, type Schema } from "../codec/schema.js";
import type { InputPart, Slot } from "../endpoint/definition.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";

/** What an input adds to a key. It is plain JSON, so it can be hashed, matched in part and sent to a browser. */
export interface KeyedInput {
  input: unknown;
  /** Set if a value was not known to fit, so that it shares no entry with one that only looks the same. */
  unchecked?: true;
}

/** The wire form of an input, or of a part of one. One that doesn't fit has a key too: it is its call that fails. */
export function keyedInput(endpoint: AnyEndpoint, given: unknown): KeyedInput {
  const keyed: KeyedInput = { input: undefined };

  function wireOf(value: unknown, schema: Schema | undefined, medium: Medium): unknown {
    if (value === undefined || !schema) return value;
    try {
      const wire = codecs.encoder(schema, medium)(value);
      if (!(wire instanceof Promise)) return wire;
      wire.catch(() => {});
    } catch {}
    keyed.unchecked = true;
    const fields = typeof value === "object" && value ? fieldsOf(schema) : [];
    if (fields.length === 0) return value;
    return Object.fromEntries(
      fields.map(([key, field]) => [key, wireOf(memberOf(value, key), field, medium)]),
    );
  }

  const entries = endpoint.definition.inputs
    .filter((slot) => !mayBeCredential(slot))
    .map(({ key, part }) => [key, wireOf(memberOf(given, key), ...formOf(part))]);
  keyed.input = JSON.parse(
    JSON.stringify(Object.fromEntries(entries), (_, value) => asJson(value, endpoint)),
  );
  return keyed;
}

/** A browser adds cookies by itself, so with them a server's key for the same query would differ too. */
const mayBeCredential = ({ name, part }: Slot): boolean =>
  part.in === "cookie" || (part.in === "header" && /^(cookie|(proxy-)?authorization)$/i.test(name));

function formOf(part: InputPart): [Schema | undefined, Medium] {
  if (part.in !== "body") return [part.schema, "text"];
  const [format] = part.formats;
  return [format?.shape === "value" ? format.schema : undefined, format?.medium ?? "json"];
}

/** A key such as "constructor" must not find what every object inherits. */
const memberOf = (record: unknown, key: string): unknown =>
  key in Object.prototype && !Object.hasOwn(Object(record), key) ? undefined : Object(record)[key];

function asJson(value: unknown, endpoint: AnyEndpoint): unknown {
  if (typeof value === "bigint") return String(value);
  // JSON would make `{}` of each of these, and two inputs would share one entry.
  if (
    /Blob|File|Stream|Generator|Map|Set/.test({}.toString.call(value)) ||
    Symbol.asyncIterator in Object(value)
  )
    throw new TapirError(
      "INVALID_API",
      `${endpoint.show()}: a file or a stream can't be in a query's key. Use mutationOptions().`,
    );
  return value;
}
