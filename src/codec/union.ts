import { type $ZodRawIssue, type $ZodUnionDef, config, util } from "zod/v4/core";
import { after, inTurn } from "./awaitable.js";
import { dropsFields, fuller } from "./fuller.js";
import { rememberingParse } from "./once-per-value.js";
import { custom, give, isRef, type Parse, type Payload } from "./rewrite.js";
import { childrenOf, type Def, defOf, isOneWay, type Medium, type Schema, variantsOf } from "./schema.js";

// zod's union takes the first option that fits, which strips the fields that only a later option declares.
// Ours takes the first too, unless that drops a field. Then the other options that fit add theirs.

/** A `z.union`, as opposed to a `z.discriminatedUnion` or a `z.xor`. */
export const isUntagged = (def: Def): boolean =>
  def.type === "union" && def.inclusive !== false && def.options.length > 1;

type Kind = "list" | "object" | "scalar";

/** The only kind of value that an option can take, if that is plain to see. */
function kindOf(option: Schema): Kind | undefined {
  const def = defOf(option);
  if (def.type === "lazy") return kindOf(childrenOf(option)[0] as Schema);
  if (def.type === "array" || def.type === "tuple") return "list";
  if (def.type === "object" || def.type === "record") return "object";
  return /^(string|number|boolean|null|literal|enum)$/.test(def.type) && !("coerce" in def)
    ? "scalar"
    : undefined;
}

/** Whether no two options can fit one list or object, so that the first fit has every declared field. */
export function takesFirstFit(union: Schema): boolean {
  if (!isUntagged(defOf(union))) return true;
  const apart = (types: string[]) => {
    const rivals = childrenOf(union).filter((option) =>
      variantsOf(option).some((variant) => [...types, "unknown", "any"].includes(variant.def.type)),
    );
    return rivals.every((a, index) => rivals.slice(index + 1).every((b) => differInTag(a, b)));
  };
  return apart(["array", "tuple"]) && apart(["object", "record"]);
}

const differInTag = (a: Schema, b: Schema) =>
  Object.entries(a._zod.propValues ?? {}).some(([key, tags]) => {
    const others = b._zod.propValues?.[key];
    return others instanceof Set && ![...tags].some((tag) => others.has(tag));
  });

/** In text every value is a string, so an option that takes any string has to come last. */
export function inReadingOrder(options: readonly Schema[], medium: Medium): readonly Schema[] {
  if (medium === "json" || options.some(isOneWay)) return options;
  return [...options.filter((option) => !takesAnyText(option)), ...options.filter(takesAnyText)];
}

function takesAnyText(option: Schema): boolean {
  const def = defOf(option);
  return (
    def.type === "string" &&
    !("format" in def) &&
    (def.checks ?? []).every(({ _zod: { def } }) => {
      const { check, minimum } = def as { check: string; minimum?: number };
      return check === "max_length" || check === "overwrite" || minimum === 1;
    })
  );
}

/** `mapped` is the union with its options rewritten. */
export function keepingAllFields(original: Schema, mapped: Schema): Schema {
  const def = defOf(mapped) as $ZodUnionDef;
  const kinds = childrenOf(original).map(kindOf);
  const parserFor = (kind: Kind): Parse => {
    const options = def.options.filter((_, index) => (kinds[index] ?? kind) === kind);
    const parse = chooser(mapped, options);
    return kind !== "scalar" && options.length > 1 ? rememberingParse(parse) : parse;
  };
  const [list, object, scalar] = [parserFor("list"), parserFor("object"), parserFor("scalar")];
  return custom(
    mapped,
    (payload, context) =>
      (Array.isArray(payload.value) ? list : isRef(payload.value) ? object : scalar)(payload, context),
    def,
  );
}

function chooser(union: Schema, options: readonly Schema[]): Parse {
  const last = options.at(-1);
  return (payload, context) => {
    const { value } = payload;
    const failures: Payload[] = [];
    let best: Payload | undefined;
    const tried = inTurn(options, (option) =>
      after(option._zod.run({ value, issues: [] }, context), (result) => {
        if (result.issues.length > 0) return void failures.push(result);
        best = best ? give(best, fuller(value, best.value, result.value)) : result;
        return option === last || !dropsFields(value, best.value) ? best : undefined;
      }),
    );
    return after(tried, () => (best ? give(payload, best.value) : refuse(union, payload, failures)));
  };
}

/** As zod does: an option that failed only by its checks speaks for the union, if it is the only one. */
function refuse(union: Schema, payload: Payload, failures: Payload[]): Payload {
  const near = failures.filter((failure) => !util.aborted(failure));
  if (near[0] && !near[1]) return near[0];
  payload.issues.push({
    code: "invalid_union",
    input: payload.value,
    inst: union,
    get errors() {
      return failures.map(({ issues }) =>
        issues.map((issue) => util.finalizeIssue(issue, undefined, config())),
      );
    },
  } as $ZodRawIssue);
  return payload;
}
