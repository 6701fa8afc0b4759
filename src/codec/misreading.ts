import { util } from "zod/v4/core";
import { after, inTurn } from "./awaitable.js";
import { decoding } from "./decoder.js";
import { sideOf } from "./pair.js";
import { onSuccess, type Rewrite } from "./rewrite.js";
import {
  aritiesOf,
  childrenOf,
  contains,
  type Def,
  defOf,
  isOneWay,
  type Medium,
  type Schema,
} from "./schema.js";
import { inReadingOrder, isUntagged } from "./union.js";

// The wire doesn't say which option of a union a value belongs to, so the receiver takes the first that
// fits. Under `z.int().or(z.string())` in a query, the postcode "01234" would arrive as 1234.

const MISREAD = "Another option of the union would read this as a different value";

const isRespelled = (def: Def) => ["date", "bigint", "pipe"].includes(def.type);

/** False for a union whose values surely arrive as they were sent. */
export const mayBeMisread = (union: Schema, medium: Medium): boolean =>
  isUntagged(defOf(union)) && (medium !== "json" || contains(union, isRespelled));

/** Gives each option of a union an encoder that refuses what an earlier option would read as another value. */
export function refusingMisreadings(union: Schema, medium: Medium, encoding: Rewrite): Rewrite {
  if (!mayBeMisread(union, medium)) return encoding;
  // What passes through a one-way transform never has to come back.
  const options = inReadingOrder(childrenOf(union), medium).filter((option) => !isOneWay(option));
  return (option) => {
    const rivals = options
      .slice(0, Math.max(options.indexOf(option), 0))
      .filter((rival) => aritiesOf(rival).some((arity) => aritiesOf(option).includes(arity)))
      .map(decoding(medium, false));
    if (rivals.length === 0) return encoding(option);
    return onSuccess(encoding(option), (payload, context) => {
      const wire = sideOf(payload.value, "wire");
      const value = medium === "json" ? wire : asText(wire);
      const reading = inTurn(rivals, (rival) =>
        after(rival._zod.run({ value, issues: [] }, context), (read) =>
          read.issues.length > 0 ? undefined : read,
        ),
      );
      return after(reading, (read) => {
        // With `continue`, the union reports this issue in place of its own "Invalid input".
        if (read && differInType(sideOf(payload.value, "value"), read.value))
          payload.issues.push({ code: "custom", message: MISREAD, input: wire, continue: true });
        return payload;
      });
    });
  };
}

function asText(wire: unknown): unknown {
  if (Array.isArray(wire)) return wire.map(asText);
  if (util.isPlainObject(wire))
    return Object.fromEntries(Object.entries(wire).map(([key, field]) => [key, asText(field)]));
  return typeof wire === "object" || wire === undefined ? wire : String(wire as string);
}

function differInType(sent: unknown, read: unknown): boolean {
  if (sent === read || sent === undefined || read === undefined) return false;
  if (typeof sent !== typeof read || sent instanceof Date !== read instanceof Date) return true;
  return (
    typeof sent === "object" &&
    Object.entries(sent ?? {}).some(([key, field]) =>
      differInType(field, (read as Record<string, unknown> | null)?.[key]),
    )
  );
}
