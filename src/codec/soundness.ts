import type { $ZodLazyDef, $ZodUnionDef } from "zod/v4/core";
import { isAmbiguous } from "./ambiguity.js";
import {
  childrenOf,
  contains,
  type Def,
  defOf,
  isGuard,
  isOneWay,
  type Medium,
  otherFieldsOf,
  type Schema,
  variantsOf,
} from "./schema.js";
import { placeOf, type Step, searcher } from "./search.js";

/** Why a schema can't be used where it is. */
export interface SchemaFault {
  readonly code: "NO_WIRE_FORM" | "AMBIGUOUS_UNION" | "ONE_WAY_OUTPUT" | "INVALID_PART";
  readonly message: string;
}

/** Where a schema is used. */
export interface Use {
  readonly medium: Medium;
  /** Whether the server sends the value, so that it has to be encoded from its final form. */
  readonly output: boolean;
  readonly files?: boolean;
}

type Complaint = readonly [SchemaFault["code"], string];

const NO_WIRE_FORM = ["map", "set", "symbol", "function", "promise", "nan", "custom"];
const USE_CODEC = "Convert it with z.codec.";
const ENDLESS: Complaint = [
  "NO_WIRE_FORM",
  "makes a new schema at every level. Let it refer to one that is kept in a constant.",
];

const searchStructure = /* @__PURE__ */ searcher((schema, _, trail) => structuralFaultOf(schema, trail));
const searches: Record<string, typeof searchStructure> = {};

export function schemaFaultOf(root: Schema, { medium, output, files = false }: Use): SchemaFault | undefined {
  const searchUse = (searches[`${output} ${files}`] ??= searcher((schema, inner = medium) =>
    ownFaultOf(schema, { medium: inner, output, files }),
  ));
  // The second search looks ahead, which is safe only in a finite graph of zod 4 schemas.
  const finding = searchStructure(root) ?? searchUse(root, medium);
  if (!finding) return undefined;
  const [code, message] = finding.found;
  return { code, message: finding.found === ENDLESS ? message : placeOf(finding) + message };
}

function structuralFaultOf(schema: Schema, trail: readonly Step[]): Complaint | undefined {
  if (schema?._zod) return isEndless(trail) ? ENDLESS : undefined;
  return "_def" in Object(schema)
    ? ["INVALID_PART", 'has a zod 3 schema. Make it with zod 4, which zod 3.25 has as "zod/v4".']
    : ["INVALID_PART", `has ${typeof schema} in place of a schema. Check for a cycle of imports.`];
}

/** Far longer than any chain of schemas in a real API. */
const MAX_DEPTH = 50_000;
const PROBED_DEPTH = 500;

/**
 * A long chain may be a large API, or a function that makes a new schema for each level. To tell which, a
 * `z.lazy` on the way is asked again. In a large API, its second answer soon leads to the same schemas.
 */
function isEndless(trail: readonly Step[]): boolean {
  if (trail.length !== PROBED_DEPTH) return trail.length > MAX_DEPTH;
  const start = trail.findIndex(({ schema }) => defOf(schema).type === "lazy");
  const lazy = trail[start];
  if (!lazy || start > PROBED_DEPTH / 2) return false;
  let twin: Schema | undefined = (defOf(lazy.schema) as $ZodLazyDef).getter();
  for (const { schema, entered } of trail.slice(start + 1)) {
    if (!twin || twin === schema) return false;
    twin = childrenOf(twin)[entered - 1];
  }
  return true;
}

function ownFaultOf(schema: Schema, { medium, output, files }: Use): Complaint | undefined {
  const def = defOf(schema);
  const className = (schema._zod.bag.Class as { name?: string } | undefined)?.name;
  if (def.type === "custom" && (className === "File" || className === "Blob"))
    return ["NO_WIRE_FORM", `has a z.instanceof(${className}). Use z.file(), as a field of multipart().`];
  if (NO_WIRE_FORM.includes(def.type))
    return ["NO_WIRE_FORM", `has a z.${def.type}(), which has no wire form. ${USE_CODEC}`];
  if (def.type === "file" && !(files && medium !== "json")) {
    return ["NO_WIRE_FORM", "has a z.file(), which can only be a field of multipart()."];
  }
  if (output && ["pipe", "transform", "success"].includes(def.type) && !isGuarded(def) && isOneWay(schema)) {
    return ["ONE_WAY_OUTPUT", `has a one-way transform, which an output can't run backwards. ${USE_CODEC}`];
  }
  if (def.type === "union" && "discriminator" in def) return tagFaultOf(def, String(def.discriminator));
  // In text all scalars look alike, so there it is only a warning.
  if (
    def.type === "union" &&
    medium === "json" &&
    contains(schema, converts) &&
    isAmbiguous(def.options, medium)
  ) {
    return [
      "AMBIGUOUS_UNION",
      "has a union whose options look alike on the wire. Keep one, or use z.discriminatedUnion.",
    ];
  }
  if (
    def.type === "intersection" &&
    (passesRaw(def.left, def.right, medium) || passesRaw(def.right, def.left, medium))
  ) {
    return ["AMBIGUOUS_UNION", "has an intersection whose sides read one field in two ways. Use .extend()."];
  }
  return undefined;
}

const isGuarded = (def: Def) => def.type === "pipe" && isGuard(defOf(def.in));

const converts = (def: Def) =>
  ["date", "bigint", "pipe"].includes(def.type) ||
  (def.type === "literal" && def.values.some((value) => typeof value === "bigint"));

/** An open object keeps the wire's form of a field that the other side converts, and zod can't merge the two. */
function passesRaw(open: Schema, other: Schema, medium: Medium): boolean {
  return (
    variantsOf(open).some((side) =>
      ["unknown", "any"].includes(otherFieldsOf(side.def)?._zod.def.type ?? ""),
    ) &&
    (medium !== "json" || contains(other, changesOnArrival))
  );
}

const changesOnArrival = (def: Def) => ["date", "bigint", "pipe"].includes(def.type) && !isGuarded(def);

/** zod checks the tags only when it first parses, which would be a 500 at the first request. */
function tagFaultOf({ options }: $ZodUnionDef, key: string): Complaint | undefined {
  const union = "has a discriminated union";
  const seen = new Set<unknown>();
  for (const [index, option] of options.entries()) {
    const tags = tagsOf(option, key);
    if (tags.length === 0)
      return [
        "INVALID_PART",
        `${union} whose option ${index + 1} has no literal "${key}". Use z.literal or z.enum.`,
      ];
    const repeated = tags.find((tag) => tag !== undefined && seen.has(tag));
    if (repeated !== undefined)
      return [
        "AMBIGUOUS_UNION",
        `${union} with two options whose "${key}" is ${String(repeated)}. Give each its own.`,
      ];
    for (const tag of tags) seen.add(tag);
  }
  return undefined;
}

function tagsOf(option: Schema, key: string) {
  try {
    return [...(option._zod.propValues?.[key] ?? [])];
  } catch {
    // The option is a discriminated union itself, and one of its own options has no tag.
    return [];
  }
}
