import { type Codecs, plainCodecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Format } from "../bodies/format.js";
import { bodyOf, type Output } from "../definition.js";

/** What the document says about a response, beside its parts. */
export interface OutputNotes<Example = unknown> {
  readonly description?: string;
  /** Values of the body, by name. For a stream, each is one item. They are checked against the schema. */
  readonly examples?: Readonly<Record<string, Example>>;
}

/** A copy with only the notes that are given. */
export const givenNotesOf = ({ description, examples }: OutputNotes): OutputNotes => ({
  ...(description !== undefined && { description }),
  ...(examples && { examples: Object.freeze({ ...examples }) }),
});

/** What is wrong with each example that the server couldn't send. */
export function* exampleFaults({ status, slots, examples = {} }: Output): Generator<string> {
  const formats = bodyOf(slots)?.formats.filter(({ schema }) => schema) ?? [];
  for (const [name, value] of Object.entries(examples)) {
    const which = `has an example "${name}" of its ${status} response`;
    if (formats.length === 0) yield `${which}, which has no body with a schema. Remove the example.`;
    const misfits = formats.map((format) => misfitOf(value, format));
    if (misfits[0] && misfits.every(Boolean)) yield `${which} that doesn't fit the schema: ${misfits[0]}`;
  }
}

let codecs: Codecs | undefined;

function misfitOf(value: unknown, { schema, medium = "json" }: Format): string | undefined {
  try {
    const encoded = schema && (codecs ??= plainCodecs("server")).encoder(schema, medium)(value);
    // Start-up can't wait for an asynchronous refinement.
    if (encoded instanceof Promise) encoded.catch(() => {});
    return undefined;
  } catch (error) {
    if (error instanceof Mismatch) return error.message;
    throw error;
  }
}
