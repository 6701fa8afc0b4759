import { util } from "zod/v4/core";
import type { Awaitable } from "./awaitable.js";
import { droppingUnknownKeys, mapBounded } from "./containers.js";
import { absenceOf, takesBlank } from "./fields.js";
import { custom, give, type Rewrite, reject, rewriter, runner, withDef } from "./rewrite.js";
import { isSpelled, readLiteral, scalarOf } from "./scalars.js";
import { arityOf, defOf, isNested, type Medium, otherFieldsOf, type Schema, wireSide } from "./schema.js";

/** From the wire's form of a value to the value. Throws a `Mismatch`. */
export type Decode = (wire: unknown) => Awaitable<unknown>;

/**
 * In `text` and `form`, the wire's form of a field is a string, a list of them if it was repeated,
 * or undefined. A form's nested fields come already parsed, always as a list.
 * A `tolerant` decoder drops the unknown keys that a strict object would refuse.
 */
export function compileDecoder(schema: Schema, medium: Medium, tolerant: boolean): Decode {
  const decode = runner(schema, decoding(medium, tolerant)(schema));
  if (medium !== "text") return decode;
  const tidy = fieldTidier(schema, false);
  return (wire) => decode(tidy(wire));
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
    case "pipe":
      return withDef(schema, { [wireSide(def)]: rewrite(def[wireSide(def)]) });
    case "literal":
    case "enum":
      return literalDecoder(schema, medium);
    case "union": {
      // zod looks a discriminator up before any field is converted.
      const tags = "discriminator" in def ? schema._zod.propValues?.[String(def.discriminator)] : undefined;
      const spelled = [...(tags ?? [])].some((tag) => isSpelled(tag, medium));
      return mapBounded(spelled ? withDef(schema, { unionFallback: true }) : schema, rewrite);
    }
    case "object":
    case "record": {
      const object = mapBounded(schema, (child, role) => {
        if (role === "keyType") return child;
        return medium === "form" && isNested(child) ? decoding("json", tolerant)(child) : rewrite(child);
      });
      return medium === "json" ? object : withTidyFields(schema, object, medium);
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
    const read = typeof value === "string" ? scalar.read(value) : ready ? value : undefined;
    if (read === undefined && value !== undefined) return reject(payload, `Expected ${scalar.wanted}`);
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

/** Settles what a repeated, blank or missing field stands for, before its schema sees it. */
export function fieldTidier(field: Schema, json: boolean): (wire: unknown) => unknown {
  const list = arityOf(field) === "list";
  const keepsBlank = takesBlank(field);
  const absence = absenceOf(field, json);
  return (wire) => {
    const given = Array.isArray(wire) && wire.length < 2 ? wire[0] : wire;
    if (given === undefined || (given === "" && !keepsBlank)) return absence;
    return list ? (Array.isArray(wire) ? wire : [wire]) : given;
  };
}

function withTidyFields(original: Schema, object: Schema, medium: Medium): Schema {
  const def = defOf(original);
  const tidierOf = (field: Schema) => fieldTidier(field, medium === "form" && isNested(field));
  const named = new Map(
    Object.entries(def.type === "object" ? def.shape : {}).map(([key, field]) => [key, tidierOf(field)]),
  );
  const others = otherFieldsOf(def);
  const tidyOther = others ? tidierOf(others) : (wire: unknown) => wire;
  return custom(object, (payload, context) => {
    if (util.isPlainObject(payload.value)) {
      const given = new Map(Object.entries(payload.value));
      const fields: Record<string, unknown> = Object.create(null);
      for (const key of new Set([...named.keys(), ...given.keys()])) {
        const value = (named.get(key) ?? tidyOther)(given.get(key));
        if (value !== undefined) fields[key] = value;
      }
      payload.value = fields;
    }
    return object._zod.run(payload, context);
  });
}
