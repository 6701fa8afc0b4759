import { type $ZodPipeDef, util } from "zod/v4/core";
import { type Awaitable, after, recovering } from "./awaitable.js";
import { absenceOf, takesBlank } from "./fields.js";
import { custom, give, type Parse, type Payload, reject, withDef } from "./rewrite.js";
import {
  aritiesOf,
  callsUser,
  contains,
  type Def,
  defOf,
  isOmissible,
  otherFieldsOf,
  type Schema,
  takesRawText,
} from "./schema.js";

// A parameter or a form field arrives as a string, a list of strings, a tree of these, or not at all.
// The schema decides what a single, blank or missing value stands for.

/** A form field that holds JSON. `texts` is for a variant of the form in which the same field is text. */
export interface ParsedJson {
  readonly [PARSED]: unknown;
  readonly texts: unknown;
}

export const PARSED: unique symbol = /* @__PURE__ */ Symbol("parsed");

const isParsed = (wire: unknown): wire is ParsedJson =>
  typeof wire === "object" && wire !== null && PARSED in wire;

const isBlank = (wire: unknown) =>
  wire === "" || (Array.isArray(wire) && wire.length === 1 && wire[0] === "");

const mayBeLeftOut = (field: Schema) => isOmissible(field) || absenceOf(field, false) === null;

const hasUsersSay = (def: Def) => callsUser(def) || def.type === "catch";

/** Where a function of the user's has a say, only `withSecondReading` can tell. */
function plainlyRejects(field: Schema, value: unknown): boolean {
  if (contains(field, hasUsersSay)) return false;
  const result = field._zod.run({ value, issues: [] }, {});
  return !(result instanceof Promise) && result.issues.length > 0;
}

/** Settles what a single, blank or missing value stands for, before the field's schema sees it. */
export function fieldTidier(field: Schema, json = false): (wire: unknown) => unknown {
  const list = aritiesOf(field).join() === "list" && !takesRawText(field);
  const keepsBlank = takesBlank(field) && !(mayBeLeftOut(field) && plainlyRejects(field, list ? [""] : ""));
  const absence = absenceOf(field, json);
  return (wire) => {
    if (wire === undefined || (!keepsBlank && isBlank(wire))) return absence;
    return list && !Array.isArray(wire) && wire !== null && !isParsed(wire) ? [wire] : wire;
  };
}

/**
 * Gives a field's decoder a second reading of text that it rejects. A blank is an input left unfilled,
 * if the field may be left out. In a union of a scalar and a list, one value is a list of one.
 */
export function withSecondReading(field: Schema, decoder: Schema): Schema {
  const absence = absenceOf(field, false);
  const mayBeUnfilled = takesBlank(field) && mayBeLeftOut(field);
  const arities = aritiesOf(field);
  const mayBeItem = arities.length > 1 && arities.includes("list");
  if (!mayBeUnfilled && !mayBeItem) return decoder;
  return custom(decoder, (payload, context) => {
    const { value } = payload;
    const unfilled = mayBeUnfilled && isBlank(value);
    const result = decoder._zod.run(payload, context);
    if (!unfilled && !(mayBeItem && typeof value === "string")) return result;
    return orElse(result, decoder, unfilled ? absence : [value], context);
  });
}

/** A form field with parts of its own, which may come as JSON or in brackets. */
export const jsonOrText = (json: Schema, text: Schema): Schema =>
  custom(text, (payload, context) => {
    const wire = payload.value;
    if (!isParsed(wire)) return text._zod.run(payload, context);
    const result = json._zod.run(give(payload, wire[PARSED]), context);
    // Beside an object a union may have a string, which 123 and true are too.
    return typeof wire[PARSED] === "object" && wire[PARSED]
      ? result
      : orElse(result, text, wire.texts, context);
  });

/** The first result, unless it has issues and the decoder finds none in the other value. */
const orElse = (result: Awaitable<Payload>, decoder: Schema, value: unknown, context: Parameters<Parse>[1]) =>
  after(result, (first) =>
    first.issues.length === 0
      ? first
      : after(decoder._zod.run({ value, issues: [] }, context), (second) =>
          second.issues.length === 0 ? second : first,
        ),
  );

/** Tidies each field of an object. `takesJson` tells the fields whose decoder is a `jsonOrText`. */
export function withTidyFields(
  original: Schema,
  object: Schema,
  takesJson: (field: Schema) => boolean,
): Schema {
  const def = defOf(original);
  const asText = (wire: unknown) => (isParsed(wire) ? wire.texts : wire);
  const tidierOf = (field: Schema) => {
    const tidy = fieldTidier(field);
    return takesJson(field) ? tidy : (wire: unknown) => tidy(asText(wire));
  };
  const named = new Map(
    Object.entries(def.type === "object" ? def.shape : {}).map(([key, field]) => [key, tidierOf(field)]),
  );
  const others = otherFieldsOf(def);
  // A record whose keys are listed must have each of them, as an object does.
  const listed = def.type === "record" && !def.partial ? def.keyType._zod.values : undefined;
  const keys = listed ? [...listed].map(String) : [...named.keys()];
  const tidyOther = others ? tidierOf(others) : asText;
  return custom(object, (payload, context) => {
    if (!util.isPlainObject(payload.value)) return object._zod.run(payload, context);
    const given = new Map(Object.entries(payload.value));
    const fields: Record<string, unknown> = Object.create(null);
    for (const key of new Set([...keys, ...given.keys()])) {
      const value = (named.get(key) ?? tidyOther)(given.get(key));
      if (value !== undefined) fields[key] = value;
    }
    return after(object._zod.run(give(payload, fields), context), (result) => {
      // A blank that was read as a field left out must leave no key behind.
      const read = result.value as Record<string, unknown>;
      for (const key of given.keys()) if (isBlank(fields[key]) && read[key] === undefined) delete read[key];
      return result;
    });
  });
}

/**
 * A `z.preprocess` whose function is given the text as it was sent. Such a function often fails on
 * anything but text, as `JSON.parse` does. A missing or repeated value then goes straight to the schema.
 */
export function preprocessDecoder(pipe: Schema, def: $ZodPipeDef, out: Schema): Schema {
  const tidy = fieldTidier(def.out);
  const takesList = aritiesOf(def.out).includes("list");
  const prepare: Parse = (payload, context) => {
    const { value } = payload;
    const isText = typeof value === "string";
    const attempt = (given: unknown): Awaitable<Payload> =>
      recovering(
        () => def.in._zod.run(give(payload, given), context),
        (error) => {
          // The function may be written for a list of items.
          if (error instanceof TypeError && takesList && typeof given === "string") return attempt([given]);
          if (!(error instanceof SyntaxError || (error instanceof TypeError && !isText))) throw error;
          return isText ? reject(payload, "The text is malformed") : give(payload, value);
        },
      );
    return after(attempt(value), (result) => give(result, tidy(result.value)));
  };
  return withDef(pipe, { in: custom(def.in, prepare), out });
}
