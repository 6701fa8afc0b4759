import { aritiesOf } from "../../codec/schema.js";
import { bodyOf, type Definition, type Slot } from "../../endpoint/definition.js";
import type { Parameter } from "../../endpoint/parts/parameter.js";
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

type Styled = Pick<Parameter, "schema" | "style" | "explode">;

/** What a parameter object and a header object have in common. */
export function describeParameter(name: string, { schema, style, explode }: Styled, scope: Scope) {
  const { description, deprecated, ...described } = scope.schemaOf(schema, "text", name);
  return {
    description,
    deprecated,
    required: isRequired(schema, { direction: scope.direction, medium: "text" }) || undefined,
    ...(aritiesOf(schema).some((arity) => arity !== "scalar") && { style, explode }),
    schema: described,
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
