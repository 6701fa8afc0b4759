import type { Format } from "../../endpoint/bodies/format.js";
import type { Output } from "../../endpoint/definition.js";
import { toPlainData } from "../plain-data.js";
import { fittingWireFormOf } from "../schema/values.js";
import { unlessEmpty } from "./scope.js";

/** The named examples that fit one media type, as they travel. That of a stream is a stream of one item. */
export function examplesIn({ schema, shape }: Format, examples: Output["examples"] = {}): object | undefined {
  const line = (item: unknown) => JSON.stringify(toPlainData(item));
  const spell = (wire: unknown) => {
    if (shape === "value") return wire;
    return shape === "events" ? `data: ${line(wire)}\n\n` : `${line(wire)}\n`;
  };
  const entries = Object.entries(examples).flatMap(([name, value]) =>
    (schema ? fittingWireFormOf(schema, value) : []).map((wire) => [name, { value: spell(wire) }] as const),
  );
  return unlessEmpty(Object.fromEntries(entries));
}
