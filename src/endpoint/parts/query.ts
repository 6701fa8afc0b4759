import { Mismatch } from "../../codec/mismatch.js";
import { arityOf, fieldsOf, itemsOf, type Schema, variantsOf } from "../../codec/schema.js";
import type { Outgoing } from "../wire/message.js";
import { deepObjectPairs, readDeepObject } from "./deep-object.js";
import { delimitedFault, delimitedReader, valuesOf, writeDelimited } from "./delimited.js";
import {
  defineParameter,
  type Named,
  type Parameter,
  type Place,
  type Style,
  splitName,
} from "./parameter.js";
import { misuse } from "./part.js";
import { COMMAS, formDecode, pairsOf } from "./url-encoding.js";

/** How a list or an object is spelled, in OpenAPI's terms. The default is `?tag=a&tag=b`. */
export interface QueryOptions {
  readonly style?: Exclude<Style, "simple">;
  /** Whether each item or field is a parameter of its own. True by default for "form" and "deepObject". */
  readonly explode?: boolean;
}

/** A query parameter. The name defaults to the key. */
export function query<T extends Schema>(schema: T, options?: QueryOptions): Parameter<"query", T>;
export function query<T extends Schema>(
  name: string,
  schema: T,
  options?: QueryOptions,
): Parameter<"query", T>;
export function query(...given: Named<Schema, QueryOptions>): Parameter<"query"> {
  const { name, schema, options } = splitName(given, "query()");
  const { style = "form", explode = style === "form" || style === "deepObject" } = options ?? {};
  const layout = style === "deepObject" ? deep : explode ? exploded(schema) : delimited(schema, style);
  const fault = (key: string) => {
    const arity = arityOf(schema);
    const fits = style === "deepObject" ? explode && arity === "object" : !explode && arity !== "scalar";
    if (style === "form" || fits) return layout.fault(key);
    return misuse(`is a ${arity} with explode: ${explode}, for which OpenAPI has no style "${style}".`);
  };
  return defineParameter({ in: "query", name, schema, style, explode }, { ...layout, fault });
}

function append(message: Outgoing, pairs: string[]): void {
  if (!message.query) message.query = pairs;
  else for (const pair of pairs) message.query.push(pair);
}

/** `tag=a&tag=b`, or an object's fields as parameters of their own. */
function exploded(schema: Schema): Place {
  const isObject = () => arityOf(schema) === "object";
  return {
    fault() {
      const values = valuesOf(schema);
      const open = values.length > fieldsOf(schema).length;
      if (!open && values.every((field) => arityOf(field) !== "object")) return undefined;
      return misuse('is a nested or open object. Give it { style: "deepObject" }.');
    },
    reader(name) {
      if (!isObject()) return (message) => message.queryValue(name);
      const names = fieldsOf(schema).map(([field]) => field);
      return (message) => {
        const given = names.filter((field) => message.query().has(field));
        const fields = given.map((field) => [field, message.queryValue(field)]);
        return given.length > 0 ? Object.fromEntries(fields) : undefined;
      };
    },
    writer(name) {
      if (!isObject()) return (wire, message) => append(message, pairsOf(name, wire));
      return (wire, message) =>
        append(
          message,
          Object.entries(wire as object).flatMap(([field, value]) => pairsOf(field, value)),
        );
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
    reader(name) {
      // URLSearchParams escapes the delimiters too. That is plain to see where no item can hold a comma.
      const lenient = style === "form" && itemsOf(schema).every(holdsNoComma);
      const read = delimitedReader(schema, lenient ? { ...spelling, splitter: /,|%2C/i } : spelling);
      return (message) => {
        const [text, second] = message.query().get(name) ?? [];
        if (second !== undefined) throw new Mismatch("Expected once");
        return text === undefined ? undefined : read(text);
      };
    },
    writer: (name) => (wire, message) =>
      append(message, [`${encodeURIComponent(name)}=${writeDelimited(wire, spelling)}`]),
  };
}

const holdsNoComma = (item: Schema) =>
  variantsOf(item).every(({ def, schema: { _zod } }) =>
    _zod.values ? ![..._zod.values].join("").includes(",") : /^(number|bigint|boolean|date)$/.test(def.type),
  );

/** `filter[author][name]=Ada`. */
const deep: Place = {
  fault: () => undefined,
  reader: (name) => (message) => readDeepObject(message.query(), name, message.limits.depth),
  writer: (name) => (wire, message) => append(message, deepObjectPairs(name, wire)),
};
