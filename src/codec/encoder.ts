import * as zod from "zod/v4/core";
import { type Awaitable, after } from "./awaitable.js";
import { droppingUnknownKeys, mapBounded } from "./containers.js";
import { fieldEncoder, keepingKey, wellFormed, withoutHoles } from "./losses.js";
import { pair, sideOf } from "./pair.js";
import { custom, give, onSuccess, type Rewrite, reject, rewriter, runner, withDef } from "./rewrite.js";
import { MAX_BIGINT_LENGTH, writeDate } from "./scalars.js";
import {
  childrenOf,
  contains,
  type Def,
  defOf,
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

const converts = (def: Def) =>
  hasBigInt(def) || ["date", "pipe", "default", "prefault", "tuple"].includes(def.type);

const rewriters: Record<string, Rewrite> = {};

function encoding(mode: Mode): Rewrite {
  const rule: Rewrite = (schema) => checkedRule(schema, mode);
  return (rewriters[[mode.medium, mode.fills, mode.exact].join()] ??= rewriter((schema) =>
    mode.exact
      ? rule(schema)
      : droppingUnknownKeys(schema, rule, () => encoding({ ...mode, exact: true })(schema)),
  ));
}

/** Moves a container's checks to after its children are encoded, where they are shown the values. */
function checkedRule(schema: Schema, mode: Mode): Schema {
  const { checks, error } = schema._zod.def;
  const holdsPairs = () =>
    childrenOf(schema).length > 0 && (mode.medium !== "json" || contains(schema, converts));
  if (!checks?.length || !holdsPairs()) return encodingRule(schema, mode);
  const unchecked = encodingRule(withDef(schema, { checks: [] }), mode);
  // These checks are about what a transform gives, and only the receiver runs transforms.
  if (isOneWay(schema)) return unchecked;
  const checker = new zod.$ZodUnknown({ type: "unknown", checks, error });
  return onSuccess(unchecked, ({ value: tree, issues }, context) =>
    after(checker._zod.run({ value: sideOf(tree, "value"), issues }, context), (result) =>
      give(result, tree),
    ),
  );
}

function encodingRule(schema: Schema, mode: Mode): Schema {
  const def = defOf(schema);
  const rewrite = encoding(mode);
  if (def.type === "date" || hasBigInt(def)) return onSuccess(schema, spell);
  switch (def.type) {
    case "pipe":
      return isOneWay(schema) || wireSide(def) === "out"
        ? rewrite(def[wireSide(def)])
        : pipeEncoder(def, rewrite(def.in));
    case "transform":
      return new zod.$ZodUnknown({ type: "unknown" });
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
      const object = mapBounded(schema, (child, role) => memberEncoder(child, role, mode));
      return mode.medium === "json"
        ? object
        : onSuccess(object, (payload) => wellFormed(payload, Object.keys(payload.value as object)));
    }
    default:
      return mapBounded(schema, rewrite);
  }
}

function memberEncoder(member: Schema, role: string, mode: Mode): Schema {
  const json = mode.medium === "json" || (mode.medium === "form" && isNested(member));
  const encoder = encoding(json ? { ...mode, medium: "json" } : mode)(member);
  if (role === "keyType") return onSuccess(encoder, (key) => give(key, sideOf(key.value, "wire")));
  if (defOf(member).type === "never") return encoder;
  const field = mode.medium === "json" ? encoder : fieldEncoder(member, encoder, json);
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

function pipeEncoder(def: zod.$ZodPipeDef, wire: Schema): Schema {
  const backward = custom(def.out, (payload, context) =>
    def.out._zod.run(payload, { async: context.async ?? false, direction: "backward" }),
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
