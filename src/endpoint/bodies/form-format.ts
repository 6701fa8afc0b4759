import { $ZodNonOptional } from "zod/v4/core";
import { after } from "../../codec/awaitable.js";
import { writeJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import { aritiesOf, isNested, type Schema } from "../../codec/schema.js";
import type { SchemaFault } from "../../codec/soundness.js";
import { checkOptionNames } from "../option-names.js";
import { checkNotLone, flatFault, isMixed, valuesOf } from "../parts/arity.js";
import { checkSchema, misuse } from "../parts/part.js";
import { bracketed, type Entry, repeated } from "../wire/brackets.js";
import type { Incoming, Outgoing } from "../wire/message.js";
import {
  blaming,
  FieldSet,
  isJsonText,
  isOnlyList,
  rootOf,
  schemasOfField,
  wholeOrItem,
} from "./form-fields.js";
import { defineBody, type SchemaBody } from "./format.js";

/** What `form()` and `multipart()` can be given. */
export interface FormOptions {
  /**
   * "deepObject" writes lists and objects in brackets, as in `items[0][price]=5`. By default a list
   * repeats its field and a nested object is JSON. Either is read, whatever the style.
   */
  readonly style?: "deepObject";
}

/** One value to send. JSON is marked, because a multipart body gives it a type. */
export type FormEntry = [...Entry, isJson?: true];

/** What differs between a URL-encoded form and a multipart one. */
export interface FormKind {
  readonly caller: string;
  readonly mediaType: string;
  readonly files: boolean;
  read(message: Incoming, into: FieldSet): Promise<void>;
  write(entries: FormEntry[], message: Outgoing): void;
}

export function defineForm<T extends Schema>(
  kind: FormKind,
  schema: T,
  options: FormOptions = {},
): SchemaBody<T> {
  checkSchema(schema, kind.caller);
  checkOptionNames(kind.caller, options, { style: true });
  const { style } = options;
  const medium = style ? "text" : "form";
  return defineBody({
    mediaType: kind.mediaType,
    shape: "value",
    schema,
    medium,
    ...(style && { style }),
    "~wire": {
      fault: ({ output, schemaFaultOf }) =>
        schemaFaultOf(schema, { medium, output, files: kind.files }) ?? shapeFault(schema, style),
      reader(codecs) {
        const decode = codecs.decoder(schema, "form");
        return async (message) => {
          const found = new FieldSet(schema, style !== undefined, message.limits.depth);
          await kind.read(message, found);
          return decode(found.toWire());
        };
      },
      writer(codecs) {
        const encode = codecs.encoder(schema, medium);
        // Text takes an empty object for a value left out, but a form with no fields is still a body.
        const given = style
          ? codecs.encoder(new $ZodNonOptional({ type: "nonoptional", innerType: schema }), medium)
          : encode;
        const entriesOf = (wire: unknown = {}) =>
          Object.entries(wire as object).flatMap(([name, field]) =>
            blaming(name, () => {
              if (name.includes("[") && rootOf(schema, name, style !== undefined) !== name)
                throw new Mismatch("A name with brackets would arrive as a part of another field");
              return style ? bracketed(name, field) : plainEntries(schema, name, field);
            }),
          );
        return (value, message) =>
          after((value === undefined ? encode : given)(value), (wire) =>
            wire === undefined && !(style && value) ? undefined : kind.write(entriesOf(wire), message),
          );
      },
    },
  });
}

function shapeFault(schema: Schema, style: string | undefined): SchemaFault | undefined {
  if (aritiesOf(schema).join() !== "object") return misuse("needs a z.object() of fields.");
  if (style) return style === "deepObject" ? undefined : misuse('can only have the style "deepObject".');
  return valuesOf(schema)
    .map((field) => (isNested(field) ? undefined : flatFault(field)))
    .find(Boolean);
}

/** A list repeats its field, and a nested value is JSON. */
function plainEntries(form: Schema, name: string, wire: unknown): FormEntry[] {
  if (wire === undefined) return [];
  const schemas = schemasOfField(form, name);
  const nested = schemas.filter(isNested);
  const items: unknown[] = [wire].flat();
  // The variants of a form may disagree about a field, and then its value tells.
  const isJson = nested.length === schemas.length || items.some((item) => typeof item === "object");
  const hasFiles = items.some((item) => item instanceof Blob);
  // In a union of an object and a word, other servers expect the word with no quotes.
  const isWord = typeof wire === "string" && wire !== "" && !isJsonText(wire);
  if (nested.length > 0 && isJson && !hasFiles && !isWord)
    return (nested.every(isOnlyList) ? items : [wire]).map((item) => [
      name,
      jsonOf(item, wholeOrItem(schemas)),
      true,
    ]);
  if (schemas.some(isMixed)) checkNotLone(wire);
  return repeated(name, wire);
}

function jsonOf(wire: unknown, schema: Schema): string {
  const text = writeJson(wire, schema) as string;
  if (holdsFile(wire)) throw new Mismatch('A file inside an object needs the style "deepObject"');
  return text;
}

const holdsFile = (wire: unknown): boolean =>
  wire instanceof Blob || (typeof wire === "object" && wire !== null && Object.values(wire).some(holdsFile));
