import { type GlobalMeta, globalRegistry } from "zod/v4/core";
import type { Schema } from "../../codec/schema.js";
import type { JsonSchema } from "./json-schema.js";
import { wireFormOf } from "./values.js";

/** What `.meta()` passes on, besides `x-` members. Other keys are the user's own, and would make the document invalid. */
const KEYWORDS = new Set([
  ..."title description deprecated externalDocs xml readOnly writeOnly format pattern".split(" "),
  ..."contentMediaType contentEncoding uniqueItems minProperties maxProperties".split(" "),
]);

const metaOf = (schema: Schema): GlobalMeta => globalRegistry.get(schema) ?? {};

export const idOf = (schema: Schema): string | undefined => metaOf(schema).id;

/** The named schema that this one is, or is a copy of with only other words or more refinements. */
export function namedSourceOf(schema: Schema): Schema | undefined {
  if (idOf(schema) !== undefined) return schema;
  const { parent, def } = schema._zod;
  const added = def.checks?.slice(parent?._zod.def.checks?.length ?? 0) ?? [];
  return parent && added.every(({ _zod }) => ["custom", "describe", "meta"].includes(_zod.def.check))
    ? namedSourceOf(parent)
    : undefined;
}

/** The keywords from a schema's `.meta()`, less those that it inherits from `source`. */
export function annotationsOf(schema: Schema, source?: Schema): JsonSchema {
  const inherited = source ? metaOf(source) : {};
  const own = Object.entries(metaOf(schema)).filter(
    ([key, value]) => !(key in inherited && inherited[key] === value),
  );
  const toWire = (value: unknown) => wireFormOf(schema, value);
  return Object.fromEntries(
    own.flatMap(([key, value]): [string, unknown][] => {
      if (key === "default") return [[key, value === undefined ? undefined : toWire(value)]];
      if (key === "example" || key === "examples") {
        const listed: unknown[] = key === "examples" && Array.isArray(value) ? value : [value];
        return [["examples", listed.map(toWire).filter((wire) => wire !== undefined)]];
      }
      return KEYWORDS.has(key) || key.startsWith("x-") ? [[key, value]] : [];
    }),
  );
}
