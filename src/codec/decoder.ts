import type { Awaitable } from "./awaitable.js";
import { droppingUnknownKeys, mapBounded } from "./containers.js";
import {
  fieldTidier,
  jsonOrText,
  preprocessDecoder,
  withSecondReading,
  withTidyFields,
} from "./field-decoder.js";
import { asConverted } from "./fuller.js";
import type { OnMismatch } from "./mismatch.js";
import { custom, give, type Rewrite, reject, rewriter, withDef } from "./rewrite.js";
import { runner } from "./runner.js";
import { isSpelled, lacksOffset, NO_OFFSET, readLiteral, scalarOf } from "./scalars.js";
import { arityOf, defOf, isNested, type Medium, type Schema, wireSide } from "./schema.js";
import { inReadingOrder } from "./union.js";

export { fieldTidier };

/** From the wire's form of a value to the value. Throws a `Mismatch`. */
export type Decode = (wire: unknown, onMismatch?: OnMismatch) => Awaitable<unknown>;

/**
 * In `text` and `form`, the wire's form of a field is a string, a list of them if it was repeated,
 * a tree if its name had brackets, or undefined. A form's field that holds JSON is a `ParsedJson`.
 * A `tolerant` decoder drops the unknown keys that a strict object would refuse.
 */
export function compileDecoder(schema: Schema, medium: Medium, tolerant: boolean): Decode {
  const rewritten = decoding(medium, tolerant)(schema);
  if (medium !== "text") return runner(schema, rewritten);
  const [decode, tidy] = [runner(schema, withSecondReading(schema, rewritten)), fieldTidier(schema)];
  return (wire, onMismatch) => decode(tidy(wire), onMismatch);
}

const rewriters: Record<string, Rewrite> = {};

/** The rewrite from a schema of values to the schema that parses their wire form into them. */
export function decoding(medium: Medium, tolerant: boolean): Rewrite {
  const rule: Rewrite = (schema) => decodingRule(schema, medium, tolerant);
  return (rewriters[medium + tolerant] ??= rewriter((schema) =>
    tolerant ? droppingUnknownKeys(schema, rule, () => decoding(medium, false)(schema)) : rule(schema),
  ));
}

function decodingRule(schema: Schema, medium: Medium, tolerant: boolean): Schema {
  const def = defOf(schema);
  const rewrite = decoding(medium, tolerant);
  switch (def.type) {
    case "pipe": {
      if (medium !== "json" && defOf(def.in).type === "transform")
        return preprocessDecoder(schema, def, rewrite(def.out));
      const pipe = withDef(schema, { [wireSide(def)]: rewrite(def[wireSide(def)]) });
      return wireSide(def) === "in" && arityOf(schema) !== "scalar" ? asConverted(pipe) : pipe;
    }
    case "literal":
    case "enum":
      return literalDecoder(schema, medium);
    case "union": {
      if (!("discriminator" in def))
        return mapBounded(withDef(schema, { options: inReadingOrder(def.options, medium) }), rewrite);
      // zod looks a discriminator up before any field is converted.
      const tags = schema._zod.propValues?.[String(def.discriminator)];
      const spelled = [...(tags ?? [])].some((tag) => isSpelled(tag, medium));
      return mapBounded(spelled ? withDef(schema, { unionFallback: true }) : schema, rewrite);
    }
    case "object":
    case "record": {
      const takesJson = (field: Schema) => medium === "form" && isNested(field);
      const object = mapBounded(schema, (child, role) => {
        if (role === "keyType") return child;
        if (medium === "json") return rewrite(child);
        const text = withSecondReading(child, rewrite(child));
        return takesJson(child) ? jsonOrText(decoding("json", tolerant)(child), text) : text;
      });
      return medium === "json" ? object : withTidyFields(schema, object, takesJson);
    }
    default:
      return scalarDecoder(schema, medium) ?? mapBounded(schema, rewrite);
  }
}

function scalarDecoder(schema: Schema, medium: Medium): Schema | undefined {
  const scalar = scalarOf(defOf(schema), medium);
  if (!scalar) return undefined;
  return custom(schema, (payload, context) => {
    const { value } = payload;
    if (medium !== "json" && Array.isArray(value)) return reject(payload, "Expected one value, not several");
    // What no wire gives is a `prefault`, which is already a value.
    const ready =
      medium !== "json" || value === undefined || value instanceof Date || typeof value === "bigint";
    const read =
      typeof value === (scalar.from ?? "string") ? scalar.read(value as never) : ready ? value : undefined;
    if (read === undefined && value !== undefined)
      return reject(payload, lacksOffset(value, defOf(schema)) ? NO_OFFSET : `Expected ${scalar.wanted}`);
    return schema._zod.run(give(payload, read), context);
  });
}

function literalDecoder(schema: Schema, medium: Medium): Schema {
  const values = [...(schema._zod.values ?? [])];
  if (!values.some((value) => isSpelled(value, medium))) return schema;
  return custom(schema, (payload, context) => {
    if (typeof payload.value === "string") payload.value = readLiteral(payload.value, values, medium);
    return schema._zod.run(payload, context);
  });
}
