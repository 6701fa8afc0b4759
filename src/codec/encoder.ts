import * as zod from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { coerces, withoutInventing } from "./coercion.js";
import { droppingUnknownKeys, mapBounded } from "./containers.js";
import { fieldEncoder, keepingKey, wellFormed, withoutHoles } from "./losses.js";
import { refusingMisreadings } from "./misreading.js";
import { pair, sideOf } from "./pair.js";
import { custom, give, mapChildren, onSuccess, type Rewrite, reject, rewriter, withDef } from "./rewrite.js";
import { runner } from "./runner.js";
import { MAX_BIGINT_LENGTH, writeDate } from "./scalars.js";
import {
  callsUser,
  childrenOf,
  contains,
  type Def,
  defOf,
  isGuard,
  isInt64,
  isNested,
  isOneWay,
  type Medium,
  type Schema,
  variantsOf,
  wireSide,
} from "./schema.js";

/** From a sender's value to its wire form: checked, with undeclared fields dropped. Throws a `Mismatch`. */
export type Encode = (value: unknown) => Awaitable<unknown>;

interface Mode {
  readonly medium: Medium;
  /** The server fills in defaults. The client leaves them out, so that the server's are the ones used. */
  readonly fills: boolean;
  readonly exact?: boolean;
}

/** The wire form is what `JSON.stringify` takes. In `text` and `form`, undefined is a field left out. */
export function compileEncoder(schema: Schema, medium: Medium, fills: boolean): Encode {
  const rewritten = encoding({ medium, fills })(schema);
  if (medium === "json" && !contains(schema, converts)) return runner(schema, rewritten);
  const whole = medium === "text" ? fieldEncoder(schema, rewritten, false) : rewritten;
  return runner(
    schema,
    onSuccess(whole, (payload) => give(payload, sideOf(payload.value, "wire"))),
  );
}

const hasBigInt = (def: Def) =>
  def.type === "bigint" || (def.type === "literal" && def.values.some((value) => typeof value === "bigint"));

/** Whether encoding this one schema may leave a pair. */
const converts = (def: Def) =>
  hasBigInt(def) || callsUser(def) || ["date", "pipe", "default", "prefault", "tuple"].includes(def.type);

const rewriters: Record<string, Rewrite> = {};

/** The rewrite to a schema that checks a value, and gives a tree with pairs in it. */
export function encoding(mode: Mode): Rewrite {
  const rule: Rewrite = (schema) => checkedRule(schema, mode);
  return (rewriters[[mode.medium, mode.fills, mode.exact].join()] ??= rewriter((schema) =>
    mode.exact
      ? rule(schema)
      : droppingUnknownKeys(schema, rule, () => encoding({ ...mode, exact: true })(schema)),
  ));
}

/** Moves a container's checks to after its children are encoded, where they are shown the values. */
function checkedRule(schema: Schema, mode: Mode): Schema {
  const { checks } = schema._zod.def;
  const holdsPairs = () =>
    childrenOf(schema).length > 0 && (mode.medium !== "json" || contains(schema, converts));
  if (!checks?.length || !holdsPairs()) return encodingRule(schema, mode);
  const bare = withDef(schema, { checks: [] });
  // A record's unknown keys are forgiven after it has run, and that has to be before its checks.
  const unchecked = defOf(schema).type === "record" ? encoding(mode)(bare) : encodingRule(bare, mode);
  // These checks are about what a transform gives, and only the receiver runs transforms.
  if (isOneWay(schema)) return unchecked;
  const checker = checksOf(schema);
  const overwrites = checks.some(({ _zod }) => _zod.def.check === "overwrite");
  return onSuccess(unchecked, ({ value: tree, issues }, context) => {
    const value = sideOf(tree, "value");
    return after(checker._zod.run({ value, issues }, context), (result) =>
      // One pair for the whole, so that the checks further out don't copy it again.
      overwrites && result.issues.length === 0
        ? unchecked._zod.run(result, context)
        : give(result, pair(value, sideOf(tree, "wire"))),
    );
  });
}

/** A schema that runs another's checks, and nothing else. */
const checksOf = (schema: Schema): Schema => custom(schema, (payload) => payload, schema._zod.def);

function encodingRule(schema: Schema, mode: Mode): Schema {
  const def = defOf(schema);
  const rewrite = encoding(mode);
  const scalar = coerces(def) ? withoutInventing(schema) : schema;
  if (isInt64(def)) return onSuccess(schema, asNumber);
  if (def.type === "date" || hasBigInt(def)) return onSuccess(scalar, spell);
  if (coerces(def)) return scalar;
  switch (def.type) {
    case "pipe":
      if (isGuard(defOf(def.in)) && !def.transform) return guardedEncoder(def.in, rewrite(def.out));
      return isOneWay(schema) || wireSide(def) === "out"
        ? rewrite(def[wireSide(def)])
        : pipeEncoder(def, rewrite(def.in));
    case "transform":
      return isGuard(def) ? checksOf(schema) : new zod.$ZodUnknown({ type: "unknown" });
    case "union":
      return mapBounded(schema, mode.fills ? rewrite : refusingMisreadings(schema, mode.medium, rewrite));
    case "catch":
    case "success":
      return rewrite(def.innerType);
    case "default":
    case "prefault":
      return defaultEncoder(schema, rewrite(def.innerType), mode.fills && !isOneWay(schema));
    case "array":
    case "tuple":
      return onSuccess(mapBounded(schema, rewrite), (payload) =>
        withoutHoles(payload, def.type === "tuple" ? def.items : [], mode.medium),
      );
    case "object":
    case "record": {
      const listed = def.type === "record" && !def.partial && def.keyType._zod.values !== undefined;
      const object = mapBounded(schema, (child, role) => memberEncoder(child, role, mode, listed));
      return mode.medium === "json"
        ? object
        : onSuccess(object, (payload) => wellFormed(payload, Object.keys(payload.value as object)));
    }
    default:
      return mapBounded(schema, rewrite);
  }
}

function memberEncoder(member: Schema, role: string, mode: Mode, listed: boolean): Schema {
  const json = mode.medium === "json" || (mode.medium === "form" && isNested(member));
  const encoder = encoding(json ? { ...mode, medium: "json" } : mode)(member);
  if (role === "keyType") return onSuccess(encoder, (key) => give(key, sideOf(key.value, "wire")));
  if (defOf(member).type === "never") return encoder;
  const field =
    mode.medium === "json" ? encoder : fieldEncoder(member, encoder, json, listed || role === "shape");
  return role === "shape" ? keepingKey(member, field) : field;
}

function spell(payload: zod.ParsePayload): zod.ParsePayload {
  const { value } = payload;
  if (!(value instanceof Date) && typeof value !== "bigint") return payload;
  const text = value instanceof Date ? writeDate(value) : String(value);
  return text && text.length <= MAX_BIGINT_LENGTH
    ? give(payload, pair(value, text))
    : reject(payload, "Out of range");
}

/** An `int64()` is a number on the wire's side, or still a bigint if a number can't hold it. */
function asNumber(payload: zod.ParsePayload): zod.ParsePayload {
  const number = Number(payload.value);
  return Number.isSafeInteger(number) ? give(payload, pair(payload.value, number)) : payload;
}

/** The receiver runs a guard's checks on what arrives, so the sender runs them on what it sends. */
function guardedEncoder(guard: Schema, encoder: Schema): Schema {
  const checker = checksOf(guard);
  return onSuccess(encoder, ({ value: tree, issues }, context) =>
    after(checker._zod.run({ value: sideOf(tree, "wire"), issues }, context), (result) => give(result, tree)),
  );
}

/** The value's side of a pipe, made fit for zod to run backwards. */
const reversible: Rewrite = /* @__PURE__ */ rewriter((schema) => {
  const def = defOf(schema);
  if (isGuard(def)) return checksOf(schema);
  return coerces(def) ? withoutInventing(schema) : mapChildren(schema, reversible);
});

const needsCare = (def: Def) => coerces(def) || isGuard(def);

function pipeEncoder(def: zod.$ZodPipeDef, wire: Schema): Schema {
  const out = contains(def.out, needsCare) ? reversible(def.out) : def.out;
  const backward = custom(def.out, (payload, context) =>
    out._zod.run(payload, { async: context.async ?? false, direction: "backward" }),
  );
  const fromText = variantsOf(def.in).every((variant) => variant.def.type === "string");
  // A plain pipe changes a type only by coercion, as in `z.string().pipe(z.coerce.number())`.
  const uncoerce = (value: unknown) =>
    !fromText || value === undefined || value === null
      ? value
      : value instanceof Date
        ? value.toISOString()
        : String(value as string);
  const reverse = def.reverseTransform ?? uncoerce;
  const reversed = onSuccess(backward, (payload) =>
    after(reverse(payload.value, payload), (value) => give(payload, value)),
  );
  const encoded = onSuccess(reversed, (payload, context) => wire._zod.run(payload, context));
  return custom(def.out, (payload, context) => {
    const { value } = payload;
    return after(encoded._zod.run(payload, context), (result) =>
      give(result, pair(value, sideOf(result.value, "wire"))),
    );
  });
}

function defaultEncoder(original: Schema, inner: Schema, fills: boolean): Schema {
  const like = withDef(original, { innerType: inner });
  const def = original._zod.def as zod.$ZodDefaultDef | zod.$ZodPrefaultDef;
  return custom(like, (payload, context) => {
    if (payload.value !== undefined) return inner._zod.run(payload, context);
    if (isOneWay(original)) return payload;
    // A prefault is given in the form before the schema, so the schema has to make the value.
    const made =
      def.type === "default"
        ? { value: def.defaultValue }
        : original._zod.run({ value: undefined, issues: [] }, { ...context, skipChecks: true });
    return after(made, ({ value }) => {
      const leftOut = give(payload, pair(value, undefined));
      if (!fills) return leftOut;
      // zod lets a default break its own schema. Sent, it would be refused; left out, it is filled in again.
      return after(inner._zod.run({ value, issues: [] }, context), (result) =>
        result.issues.length > 0 ? leftOut : result,
      );
    });
  });
}
