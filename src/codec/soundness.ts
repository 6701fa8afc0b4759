import { isAmbiguous } from "./ambiguity.js";
import {
  contains,
  defOf,
  isNested,
  isOneWay,
  itemsOf,
  type Medium,
  otherFieldsOf,
  type Schema,
  variantsOf,
  wireChildrenOf,
} from "./schema.js";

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

const NO_WIRE_FORM = ["map", "set", "symbol", "function", "promise", "nan", "custom"];
const MAX_DEPTH = 500;
const ENDLESS = "makes a new schema at every level. Let it refer to one that is kept in a constant.";
const USE_CODEC = "Convert it with z.codec.";

export function schemaFaultOf(root: Schema, use: Use): SchemaFault | undefined {
  const seen = new Map<Schema, Medium>();

  function visit(schema: Schema, medium: Medium, path: string, depth = 0): SchemaFault | undefined {
    if (depth > MAX_DEPTH) return { code: "NO_WIRE_FORM", message: ENDLESS };
    if (seen.get(schema) === medium) return undefined;
    seen.set(schema, medium);
    const [code, message] = ownFaultOf(schema, { ...use, medium }) ?? [];
    if (code) return { code, message: `${path ? `at ${path} ` : ""}${message}` };
    const def = defOf(schema);
    const keys = def.type === "object" ? Object.keys(def.shape) : [];
    for (const [index, child] of wireChildrenOf(schema).entries()) {
      const json =
        medium === "form" &&
        (def.type === "object" || def.type === "record") &&
        isNested(child) &&
        !mayBeFile(child);
      const fault = visit(
        child,
        json ? "json" : medium,
        keys[index] ? `${path}/${keys[index]}` : path,
        depth + 1,
      );
      if (fault) return fault;
    }
    return undefined;
  }

  return visit(root, use.medium, "");
}

const mayBeFile = (field: Schema) =>
  itemsOf(field).some((item) => variantsOf(item).some(({ def }) => def.type === "file"));

function ownFaultOf(
  schema: Schema,
  { medium, output, files }: Use,
): [SchemaFault["code"], string] | undefined {
  const def = defOf(schema);
  if (NO_WIRE_FORM.includes(def.type))
    return ["NO_WIRE_FORM", `has a z.${def.type}(), which has no wire form. ${USE_CODEC}`];
  if (def.type === "file" && !(files && medium !== "json")) {
    return ["NO_WIRE_FORM", "has a z.file(), which can only be a field of multipart()."];
  }
  if (output && ["pipe", "transform", "success"].includes(def.type) && isOneWay(schema)) {
    return ["ONE_WAY_OUTPUT", `has a one-way transform, which an output can't run backwards. ${USE_CODEC}`];
  }
  if (def.type === "union" && !("discriminator" in def)) {
    if (isAmbiguous(def.options, medium)) {
      return [
        "AMBIGUOUS_UNION",
        "has a union whose options look alike on the wire. Keep one, or use z.discriminatedUnion.",
      ];
    }
  }
  if (def.type === "intersection" && (passesRaw(def.left, def.right) || passesRaw(def.right, def.left))) {
    return ["AMBIGUOUS_UNION", "has an intersection whose sides read one field in two ways. Use .extend()."];
  }
  return undefined;

  /** An open object keeps the wire's form of a field that the other side converts, and zod can't merge the two. */
  function passesRaw(open: Schema, other: Schema): boolean {
    const converts =
      medium !== "json" || contains(other, ({ type }) => ["date", "bigint", "pipe"].includes(type));
    return (
      converts &&
      variantsOf(open).some((side) =>
        ["unknown", "any"].includes(otherFieldsOf(side.def)?._zod.def.type ?? ""),
      )
    );
  }
}
