import {
  childrenOf,
  otherFieldsOf,
  remembered,
  type Schema,
  takesRawText,
  variantsOf,
} from "../../codec/schema.js";

/** What a schema lets a query or a form hold at one place. A union may allow several things. */
export interface Layout {
  readonly kinds: ReadonlySet<Kind>;
  readonly fields: ReadonlyMap<string, readonly Schema[]>;
  /** For the fields that a record or an open object doesn't name. */
  readonly others: readonly Schema[];
  readonly items: readonly Schema[];
}

/** A "typed-file" is one whose schema has `mime()`. "raw" is text that the user's own function takes apart. */
export type Kind = "text" | "flag" | "file" | "typed-file" | "list" | "tuple" | "object" | "anything" | "raw";

/** One level at a time, since a schema may contain itself. */
export const layoutOf: (schema: Schema) => Layout = /* @__PURE__ */ remembered(describe);

function describe(root: Schema): Layout {
  const kinds = new Set<Kind>(takesRawText(root) ? ["raw"] : []);
  const fields = new Map<string, Schema[]>();
  const [others, items]: [Schema[], Schema[]] = [[], []];
  for (const { schema, def } of variantsOf(root)) {
    for (const kind of kindsOf(schema)) kinds.add(kind);
    if (def.type === "array" || def.type === "tuple") items.push(...childrenOf(schema));
    for (const [name, field] of Object.entries(def.type === "object" ? def.shape : {}))
      fields.set(name, [...(fields.get(name) ?? []), field]);
    const other = otherFieldsOf(def);
    if (other) others.push(other);
  }
  return { kinds, fields, others, items };
}

function kindsOf({ _zod: { def, values } }: Schema): Kind[] {
  switch (def.type) {
    case "array":
      return ["list"];
    case "tuple":
      return ["list", "tuple"];
    case "object":
    case "record":
      return ["object"];
    case "file":
      return def.checks?.some(({ _zod }) => _zod.def.check === "mime_type")
        ? ["file", "typed-file"]
        : ["file"];
    case "any":
    case "unknown":
      return ["text", "anything"];
    case "null":
    case "undefined":
      return [];
    default:
      return def.type === "boolean" || values?.has(true) ? ["text", "flag"] : ["text"];
  }
}

export const allows = (schemas: readonly Schema[], kind: Kind): boolean =>
  schemas.some((schema) => layoutOf(schema).kinds.has(kind));

/** The schemas, and those of their items: a value that is sent by itself may be either. */
export const withItems = (schemas: readonly Schema[]): Schema[] =>
  schemas.flatMap((schema) => [schema, ...layoutOf(schema).items]);
