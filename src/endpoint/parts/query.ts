import { aritiesOf, fieldsOf, type Schema } from "../../codec/schema.js";
import { bracketed, repeated } from "../wire/brackets.js";
import type { Styled } from "../wire/message.js";
import { checkNotLone, isMixed, valuesOf } from "./arity.js";
import { delimitedWriter } from "./delimited.js";
import { defineParameter, type Named, type Parameter, type Style, splitName } from "./parameter.js";
import { pairOf, querySpelling } from "./url-encoding.js";

/** How a list or an object is spelled, in OpenAPI's terms. The default is `?tag=a&tag=b`. */
export interface QueryOptions {
  readonly style?: Exclude<Style, "simple">;
  /** Whether each item or field is a parameter of its own. True by default for "form" and "deepObject". */
  readonly explode?: boolean;
}

/**
 * A query parameter. The name defaults to the key.
 *
 * @example
 * ```ts
 * import { endpoint, query } from "tapir-ts";
 * import * as z from "zod";
 *
 * // GET /books?limit=5&tag=poetry&tag=new
 * endpoint.get("/books").in({ limit: query(z.int().default(20)), tags: query("tag", z.array(z.string())) });
 * ```
 */
export function query<T extends Schema>(schema: T, options?: QueryOptions): Parameter<"query", T>;
export function query<T extends Schema>(
  name: string,
  schema: T,
  options?: QueryOptions,
): Parameter<"query", T>;
export function query(...given: Named<Schema, QueryOptions>): Parameter<"query"> {
  const { name, schema, options } = splitName(given, "query()");
  const { style = "form", explode = style === "form" || style === "deepObject" } = options ?? {};
  const data = { schema, style, explode };
  return defineParameter(
    { in: "query", name, ...data },
    {
      reader(name, beside) {
        const use = { ...data, name, beside };
        return (message) => message.query?.().read(use, message.limits.depth);
      },
      writer(name) {
        const pairsOf = pairsWriter(name, data);
        return (wire, message) => {
          for (const pair of pairsOf(wire)) (message.query ??= []).push(pair);
        };
      },
    },
  );
}

/** From a wire form to its escaped `name=value` pairs. */
function pairsWriter(name: string, { schema, style, explode }: Styled): (wire: unknown) => string[] {
  // A record's keys can't be parameters of their own, since the reader wouldn't know them for its own.
  if (style === "deepObject" || (explode && valuesOf(schema).length > fieldsOf(schema).length))
    return (wire) => bracketed(name, wire).map(pairOf);
  if (!explode) {
    const write = delimitedWriter(schema, querySpelling(style));
    return (wire) => [`${encodeURIComponent(name)}=${write(wire)}`];
  }
  const mixed = [[name, schema] as const, ...fieldsOf(schema)].filter(([, each]) => isMixed(each));
  const pairsOf = (field: string, value: unknown) => {
    if (mixed.some(([each]) => each === field)) checkNotLone(value);
    return repeated(field, value).map(pairOf);
  };
  const spreads = aritiesOf(schema).includes("object");
  return (wire) =>
    spreads && typeof wire === "object" && !Array.isArray(wire)
      ? Object.entries(wire as object).flatMap(([field, value]) => pairsOf(field, value))
      : pairsOf(name, wire);
}
