import { Mismatch } from "../../codec/mismatch.js";
import { aritiesOf, fieldsOf, itemsOf, type Schema, takesRawText, variantsOf } from "../../codec/schema.js";
import type { Slot } from "../definition.js";
import { bracketed, type Entry, repeated } from "../wire/brackets.js";
import type { Wanted } from "../wire/fields.js";
import type { Outgoing } from "../wire/message.js";
import { checkNotLone, flatFault, isMixed, isScalar, valuesOf } from "./arity.js";
import { delimitedFault, delimitedReader, delimitedWriter } from "./delimited.js";
import {
  defineParameter,
  type Named,
  type Parameter,
  type Place,
  type Style,
  splitName,
} from "./parameter.js";
import { misuse } from "./part.js";
import { COMMAS, formDecode, pairOf } from "./url-encoding.js";

/** How a list or an object is spelled, in OpenAPI's terms. The default is `?tag=a&tag=b`. */
export interface QueryOptions {
  readonly style?: Exclude<Style, "simple">;
  /** Whether each item or field is a parameter of its own. True by default for "form" and "deepObject". */
  readonly explode?: boolean;
}

/**
 * A query parameter. The name defaults to the key.
 *
 * @example
 * ```ts
 * import { endpoint, query } from "tapir-ts";
 * import * as z from "zod";
 *
 * // GET /books?limit=5&tag=poetry&tag=new
 * endpoint.get("/books").in({ limit: query(z.int().default(20)), tags: query("tag", z.array(z.string())) });
 * ```
 */
export function query<T extends Schema>(schema: T, options?: QueryOptions): Parameter<"query", T>;
export function query<T extends Schema>(
  name: string,
  schema: T,
  options?: QueryOptions,
): Parameter<"query", T>;
export function query(...given: Named<Schema, QueryOptions>): Parameter<"query"> {
  const { name, schema, options } = splitName(given, "query()");
  const { style = "form", explode = style === "form" || style === "deepObject" } = options ?? {};
  const place = style === "deepObject" ? deep(schema) : explode ? exploded(schema) : delimited(schema, style);
  const fault = (key: string) => {
    if (style === "form" || (style === "deepObject" ? explode : !explode && !isScalar(schema)))
      return place.fault(key);
    const [arity = "scalar"] = aritiesOf(schema);
    return misuse(`is a ${arity} with explode: ${explode}, for which OpenAPI has no style "${style}".`);
  };
  return defineParameter({ in: "query", name, schema, style, explode }, { ...place, fault });
}

function append(message: Outgoing, pair: string): void {
  (message.query ??= []).push(pair);
}

function appendAll(message: Outgoing, entries: Entry[]): void {
  for (const entry of entries) append(message, pairOf(entry));
}

const fieldNamesOf = (schema: Schema) => [...new Set(fieldsOf(schema).map(([field]) => field))];

function wantedOf(name: string, schema: Schema, beside: readonly Slot[], spread: string[] = []): Wanted {
  const taken = beside.flatMap(({ name, part }) => {
    if (part.in !== "query") return [];
    const fields = part.style === "form" && part.explode ? fieldNamesOf(part.schema) : [];
    return fields.length > 0 ? fields : name;
  });
  return {
    name,
    schema,
    taken,
    spread,
    bare: spread.length === 0 || aritiesOf(schema).length > 1 || takesRawText(schema),
  };
}

/** Every style reads brackets, because common clients write them whatever the document says. */
const readerOf =
  (wanted: Wanted): ReturnType<Place["reader"]> =>
  (message) => {
    const plain = wanted.spread.length > 0 ? null : message.plainQueryValue?.(wanted.name);
    return plain === null || !message.plainQueryValue
      ? message.query?.().read(wanted, message.limits.depth)
      : plain;
  };

/** `filter[author][name]=Ada`. */
const deep = (schema: Schema): Place => ({
  fault: () => undefined,
  reader: (name, beside) => readerOf(wantedOf(name, schema, beside)),
  writer: (name) => (wire, message) => appendAll(message, bracketed(name, wire)),
});

/** `tag=a&tag=b`, or an object's fields as parameters of their own. */
function exploded(schema: Schema): Place {
  const shapeFault = () => {
    const values = valuesOf(schema);
    const open = values.length > fieldsOf(schema).length;
    if (open || values.some((field) => aritiesOf(field).includes("object")))
      return misuse('is a nested or open object. Give it { style: "deepObject" }.');
    return flatFault(schema, true) ?? values.map((field) => flatFault(field)).find(Boolean);
  };
  return {
    // The user's own function may read any shape from one text.
    fault: () => (takesRawText(schema) ? undefined : shapeFault()),
    reader: (name, beside) => readerOf(wantedOf(name, schema, beside, fieldNamesOf(schema))),
    writer(name) {
      if (shapeFault()) return deep(schema).writer(name);
      const mixed = [[name, schema] as const, ...fieldsOf(schema)].filter(([, each]) => isMixed(each));
      const spreads = aritiesOf(schema).includes("object");
      return (wire, message) => {
        const isObject = spreads && typeof wire === "object" && !Array.isArray(wire);
        for (const [field, value] of isObject ? Object.entries(wire as object) : [[name, wire] as const]) {
          if (mixed.some(([each]) => each === field)) checkNotLone(value);
          appendAll(message, repeated(field, value));
        }
      };
    },
  };
}

const DELIMITERS = {
  form: [",", ","],
  spaceDelimited: ["%20", /%20|[+ ]/],
  pipeDelimited: ["%7C", /%7C|\|/i],
} as const;

/** `tag=a,b`. */
function delimited(schema: Schema, style: keyof typeof DELIMITERS): Place {
  const [delimiter, splitter] = DELIMITERS[style] ?? DELIMITERS.form;
  const spelling = { ...COMMAS, delimiter, splitter, unescape: formDecode };
  return {
    fault: () => delimitedFault(schema),
    reader(name, beside) {
      // URLSearchParams escapes the delimiters too. That is plain to see where no item can hold a comma.
      const lenient = style === "form" && itemsOf(schema).every(holdsNoComma);
      const read = delimitedReader(schema, lenient ? { ...spelling, splitter: /,|%2C/i } : spelling);
      const wanted = wantedOf(name, schema, beside);
      return (message) => {
        const fields = message.query?.();
        const [text, ...more] = fields?.values.get(name) ?? [];
        if (more.length > 0 || (text && fields?.namesUnder(name, wanted.taken).length))
          throw new Mismatch("Expected once");
        return text ? read(text) : fields?.read(wanted, message.limits.depth);
      };
    },
    writer(name) {
      const write = delimitedWriter(schema, spelling);
      return (wire, message) => append(message, `${encodeURIComponent(name)}=${write(wire)}`);
    },
  };
}

const holdsNoComma = (item: Schema) =>
  variantsOf(item).every(({ def, schema: { _zod } }) =>
    _zod.values ? ![..._zod.values].join("").includes(",") : /^(number|bigint|boolean|date)$/.test(def.type),
  );
