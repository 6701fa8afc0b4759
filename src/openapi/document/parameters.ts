import { aritiesOf, variantsOf } from "../../codec/schema.js";
import { bodyOf, type Definition, type Slot } from "../../endpoint/definition.js";
import { isHttpDateHeader } from "../../endpoint/parts/http-date.js";
import type { Parameter } from "../../endpoint/parts/parameter.js";
import type { JsonSchema } from "../schema/json-schema.js";
import { isRequired } from "../schema/values.js";
import { fileNameHeader } from "./content.js";
import type { Scope } from "./scope.js";

/** `captureNames` are the names that the document's path gives the captures, in order. */
export function parametersOf(
  { inputs, segments }: Definition,
  captureNames: readonly string[],
  scope: Scope,
): object[] {
  const captures = segments.filter((segment) => segment.kind !== "literal");
  const declared = inputs.flatMap(({ name, part }): object[] => {
    if (part.in === "body") return [];
    const described = describeParameter(name, part, scope);
    if (part.in !== "path") return [{ name, in: part.in, ...described }];
    const index = captures.findIndex((capture) => capture.name === name);
    const capture = { name: captureNames[index], in: "path", ...described, required: true };
    return [captures[index]?.kind === "rest" ? { ...capture, ...restOf(described) } : capture];
  });
  const fileName = hasHeader(inputs, "content-disposition") ? undefined : fileNameHeader(bodyOf(inputs));
  return fileName ? [...declared, { name: "Content-Disposition", in: "header", ...fileName }] : declared;
}

export const hasHeader = (slots: readonly Slot[], wanted: string): boolean =>
  slots.some(({ name, part }) => part.in === "header" && name.toLowerCase() === wanted);

type Styled = Pick<Parameter<string>, "in" | "schema" | "style" | "explode">;

/** What a parameter object and a header object have in common. */
export function describeParameter(name: string, part: Styled, scope: Scope) {
  const { schema, style, explode } = part;
  const written = scope.schemaOf(schema, "text", name);
  const isHttpDate =
    part.in === "header" &&
    isHttpDateHeader(name) &&
    variantsOf(schema).some(({ def }) => def.type === "date");
  const { description, deprecated, ...described } = isHttpDate ? asHttpDate(written) : written;
  return {
    description,
    deprecated,
    required: isRequired(schema, { direction: scope.direction, medium: "text" }) || undefined,
    ...(aritiesOf(schema).some((arity) => arity !== "scalar") && { style, explode }),
    schema: described,
  };
}

/** The format "http-date" is in OpenAPI's registry. A named date is written out, since it differs here. */
function asHttpDate(schema: JsonSchema): JsonSchema {
  const { $ref, format, anyOf, examples, default: usual } = schema;
  if (anyOf) return { ...schema, anyOf: anyOf.map((option) => (option.$ref ? option : asHttpDate(option))) };
  if (!$ref && format !== "date-time") return schema;
  const spell = (date: unknown) => (typeof date === "string" ? new Date(date).toUTCString() : undefined);
  return {
    ...schema,
    ...($ref && { $ref: undefined, type: "string" }),
    format: "http-date",
    default: spell(usual),
    example: spell(schema.example),
    examples: examples?.map(spell),
  };
}

/** No style of OpenAPI's joins a list with slashes. The extension is the one that GitHub's API uses. */
function restOf({ description, schema }: ReturnType<typeof describeParameter>): object {
  return {
    description: description ?? "The rest of the path, which may contain slashes.",
    style: undefined,
    explode: undefined,
    schema: { type: "string" },
    "x-multi-segment": true,
    "x-segments-schema": schema,
  };
}
