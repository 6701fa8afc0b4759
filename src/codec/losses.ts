import { emptinessOf, meaningOfAbsence } from "./fields.js";
import { pair, sideOf, unpaired } from "./pair.js";
import { give, onSuccess, type Payload, reject } from "./rewrite.js";
import { arityOf, isOmissible, type Medium, type Schema, takesUndefined } from "./schema.js";

// Some values fit their schema and would still arrive as something else. The encoder refuses them.

/** JSON would turn an undefined item into null, and text has neither. A tuple may end early instead. */
export function withoutHoles(payload: Payload, places: readonly Schema[], medium: Medium): Payload {
  const items = payload.value as unknown[];
  const isHole = (item: unknown) => item === undefined || (item === null && medium !== "json");
  const wires = items.map((item) => unpaired(item, "wire"));
  const mayEnd = (place: Schema | undefined) => place && isOmissible(place);
  while (wires.at(-1) === undefined && mayEnd(places[wires.length - 1])) wires.pop();
  if (wires.some(isHole)) return reject(payload, "A list can't carry an item that is missing");
  return wires.length < items.length
    ? give(payload, pair(sideOf(items, "value"), sideOf(items.slice(0, wires.length), "wire")))
    : payload;
}

/**
 * Leaves out a field whose value text can't spell, if that is what the receiver will take it for. The
 * receiver misses only a field that the schema has `named`.
 */
export function fieldEncoder(original: Schema, field: Schema, json: boolean, named = true): Schema {
  return onSuccess(field, (payload) => {
    const wire = sideOf(payload.value, "wire");
    const emptiness = emptinessOf(wire, json);
    if (emptiness === undefined)
      return json ? payload : wellFormed(payload, Array.isArray(wire) ? wire : [wire]);
    if (named && emptiness === emptinessOf(meaningOfAbsence(original, json), json)) {
      return give(payload, pair(sideOf(payload.value, "value"), undefined));
    }
    return json && emptiness === "null" && arityOf(original) !== "list"
      ? payload
      : reject(payload, `Text has no way to send ${emptiness} here; leave it out`);
  });
}

/** The wire drops a key whose value is undefined, and zod wants even a `z.unknown()` field to be there. */
export function keepingKey(original: Schema, field: Schema): Schema {
  if (isOmissible(original) || !takesUndefined(original)) return field;
  return onSuccess(field, (payload) =>
    payload.value === undefined ? reject(payload, "A required field can't be undefined") : payload,
  );
}

/** UTF-8 has no bytes for half of a surrogate pair, and its encoders put U+FFFD in its place. */
export const HALF_A_PAIR = /\p{Surrogate}/u;

export function wellFormed(payload: Payload, texts: readonly unknown[]): Payload {
  const broken = texts.some((text) => typeof text === "string" && HALF_A_PAIR.test(text));
  return broken ? reject(payload, "Text can't carry half of a surrogate pair") : payload;
}
