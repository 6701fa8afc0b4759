import { $ZodArray, $ZodString } from "zod/v4/core";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Segment } from "../path.js";
import { isScalar } from "./arity.js";
import { delimitedReader, delimitedWriter, type Spelling } from "./delimited.js";
import { defineParameter, type Parameter } from "./parameter.js";

export const anyString: Schema = /* @__PURE__ */ new $ZodString({ type: "string" });

// The router has already decoded a capture, so an escaped comma can't be told from a delimiter.
const SIMPLE: Spelling = {
  delimiter: ",",
  splitter: /,|%2C/,
  escape: encodeURIComponent,
  unescape: (text) => text,
};

export function capture(
  segment: Exclude<Segment, { kind: "literal" }>,
  given: Schema | undefined,
): Parameter<"path"> {
  const isRest = segment.kind === "rest";
  const schema = given ?? (isRest ? new $ZodArray({ type: "array", element: anyString }) : anyString);
  return defineParameter(
    { in: "path", name: segment.name, schema, style: "simple", explode: false },
    {
      reader(name) {
        if (isRest || isScalar(schema)) return (message) => message.capture?.(name);
        const read = delimitedReader(schema, { ...SIMPLE, splitter: "," });
        return (message) => {
          const text = message.capture?.(name);
          return typeof text === "string" ? read(text) : text;
        };
      },
      writer(name) {
        const write = delimitedWriter(isRest ? anyString : schema, SIMPLE);
        return (wire, message) => {
          const segments = isRest ? [wire ?? []].flat() : [wire ?? ""];
          message.captures ??= {};
          message.captures[name] = segments.map((item) => checkSegment(write(item))).join("/");
        };
      },
    },
  );
}

/** A URL parser would resolve these, even escaped, and the request would go to another path. */
function checkSegment(text: string): string {
  if (text === "" || text === "." || text === "..") throw new Mismatch('A path can\'t carry "", "." or ".."');
  return text;
}
