import { Mismatch } from "../../codec/mismatch.js";
import { aritiesOf, fieldsOf, itemsOf, type Schema, takesRawText, variantsOf } from "../../codec/schema.js";
import { delimitedReader } from "../parts/delimited.js";
import { formDecode, querySpelling } from "../parts/url-encoding.js";
import { FieldTree } from "./field-tree.js";
import type { QueryUse, Styled } from "./message.js";

/** A query that has been split into its names and their still escaped values. */
export interface SplitQuery {
  /** A name with no `=` has null. */
  readonly values: ReadonlyMap<string, readonly (string | null)[]>;
  /** The names that go on from this one with brackets, less those that belong to a longer one that is taken. */
  namesUnder(name: string, taken: readonly string[]): readonly string[];
}

/** Gives a parameter's wire form, or undefined if nothing was sent for it. */
type QueryReader = (query: SplitQuery, maxDepth: number) => unknown;

export const queryReader = (use: QueryUse): QueryReader =>
  use.explode ? explodedReader(use) : delimitedQueryReader(use);

/** The fields of an exploded object, which are parameters of their own. */
const spreadOf = ({ schema, style, explode }: Styled) =>
  style === "form" && explode ? [...new Set(fieldsOf(schema).map(([field]) => field))] : [];

/** The names that the endpoint's other parameters have. One that is declared with brackets keeps its values. */
function takenBeside({ beside }: QueryUse): string[] {
  return beside.flatMap(({ name, part }) => {
    if (part.in !== "query") return [];
    const fields = spreadOf(part);
    return fields.length > 0 ? fields : name;
  });
}

/** Every style reads brackets, because common clients write them whatever the document says. */
function explodedReader(use: QueryUse): QueryReader {
  const { name, schema } = use;
  const spread = spreadOf(use);
  const declared = [...takenBeside(use), ...spread];
  // An exploded object has its own name only before brackets, and not if another parameter has that name.
  const hasName = spread.length === 0 || !declared.includes(name);
  const hasBareName = spread.length === 0 || aritiesOf(schema).length > 1 || takesRawText(schema);
  return (query, maxDepth) => {
    if (spread.length === 0 && query.namesUnder(name, declared).length === 0) {
      const values = query.values.get(name);
      if (!values) return undefined;
      const only = values.length === 1 ? values[0] : undefined;
      if (typeof only === "string") return formDecode(only);
    }
    const tree = new FieldTree([schema]);
    const gather = (root: string, bare: boolean, into: () => FieldTree) => {
      for (const field of [...(bare ? [root] : []), ...query.namesUnder(root, declared)]) {
        for (const value of query.values.get(field) ?? []) {
          const branch = into().at(field.slice(root.length), maxDepth);
          branch.add(value && formDecode(value));
        }
      }
    };
    if (hasName) gather(name, hasBareName, () => tree);
    for (const field of spread) gather(field, true, () => tree.branch(field));
    return tree.toWire();
  };
}

function delimitedQueryReader(use: QueryUse): QueryReader {
  const { name, schema, style } = use;
  const spelling = { ...querySpelling(style), unescape: formDecode };
  // URLSearchParams escapes the delimiters too. That is plain to see where no item can hold a comma.
  const lenient = style === "form" && itemsOf(schema).every(holdsNoComma);
  const read = delimitedReader(schema, lenient ? { ...spelling, splitter: /,|%2C/i } : spelling);
  const [taken, readBrackets] = [takenBeside(use), explodedReader(use)];
  return (query, maxDepth) => {
    const [text, ...more] = query.values.get(name) ?? [];
    if (more.length > 0 || (text && query.namesUnder(name, taken).length > 0))
      throw new Mismatch("Expected once");
    return text ? read(text) : readBrackets(query, maxDepth);
  };
}

const holdsNoComma = (item: Schema) =>
  variantsOf(item).every(({ def, schema: { _zod } }) =>
    _zod.values ? ![..._zod.values].join("").includes(",") : /^(number|bigint|boolean|date)$/.test(def.type),
  );
