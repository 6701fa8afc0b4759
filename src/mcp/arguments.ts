import * as z from "zod";
import { recovering } from "../codec/awaitable.js";
import { plainCodecs } from "../codec/codecs.js";
import { parseJson, writeJson } from "../codec/json-text.js";
import { Mismatch, toPointer } from "../codec/mismatch.js";
import { arityOf, contains, type Def, defOf, isOmissible, type Schema } from "../codec/schema.js";
import { schemaFaultOf } from "../codec/soundness.js";
import { essenceOf, isJson } from "../endpoint/bodies/media-type.js";
import type { InputPart, Slot } from "../endpoint/definition.js";
import type { Read } from "../endpoint/parts/part.js";
import { tooLarge } from "../server/pipeline/content/faults.js";
import { RequestMessage } from "../server/pipeline/request/request-message.js";
import type { CallHost } from "./call-host.js";

/** An endpoint's inputs as the arguments of a tool. */
export interface Arguments {
  readonly schema: z.ZodObject;
  /** The endpoint's slots, each reading its JSON argument in place of its part of a request. */
  readonly inputs: readonly Slot<InputPart>[];
}

// A route is compiled at its first call, when a Worker no longer allows generated code.
const codecs = plainCodecs("server");

/** `refuse` throws, and is given what the endpoint does that a tool can't. */
export function argumentsOf(slots: readonly Slot<InputPart>[], refuse: (reason: string) => never): Arguments {
  const fields: [string, Schema][] = [];
  const inputs = slots.map((slot) => {
    // A credential by another name. It comes from the MCP request, like the others.
    if (slot.part.in === "header" && slot.name.toLowerCase() === "authorization") return slot;
    const schema =
      schemaOf(slot) ?? refuse(`takes "${slot.key}" as a file, bytes or a stream, and arguments are JSON`);
    const fault = schemaFaultOf(schema, { medium: "json", output: false });
    if (fault)
      refuse(`takes "${slot.key}", which has no JSON form: its schema ${fault.message.replace(/\.$/, "")}`);
    // As in a query, a list that is left out is empty.
    const emptyIfAbsent = slot.part.in === "query" && arityOf(schema) === "list" && !isOmissible(schema);
    fields.push([slot.key, emptyIfAbsent ? z.optional(schema) : schema]);
    const wire = { ...slot.part["~wire"], reader: () => readerOf(slot, schema, emptyIfAbsent) };
    // As a body, so that an error's pointer leads into the arguments.
    return { ...slot, part: { ...slot.part, in: "body", "~wire": wire } as InputPart };
  });
  return { schema: z.strictObject(Object.fromEntries(fields)), inputs };
}

function schemaOf({ part }: Slot<InputPart>): Schema | undefined {
  if (part.in !== "body") return part.schema;
  const usable = part.formats.filter((format) => format.shape === "value" && !format["~exact"]);
  return (usable.find(({ mediaType }) => isJson(essenceOf(mediaType))) ?? usable[0])?.schema;
}

const isPreprocess = (def: Def) => def.type === "pipe" && defOf(def.in).type === "transform";

function readerOf({ key, part }: Slot<InputPart>, schema: Schema, emptyIfAbsent: boolean): Read {
  const isText = part.in !== "body" || !part.formats.some(({ mediaType }) => isJson(essenceOf(mediaType)));
  // A `z.preprocess` there expects text. Only the text decoder lets another value go past it.
  const decode = codecs.decoder(schema, isText && contains(schema, isPreprocess) ? "text" : "json");
  const located = (error: unknown) => {
    if (!(error instanceof Mismatch)) throw error;
    const issues = error.issues.map(({ pointer, message }) => ({
      pointer: toPointer([key]) + pointer,
      message,
    }));
    throw new Mismatch(issues, error.kind);
  };
  return (message) => {
    const { given } = RequestMessage.hostOf(message) as CallHost;
    const value = Object.hasOwn(given, key) ? given[key] : emptyIfAbsent ? [] : undefined;
    return recovering(() => {
      const { bodyBytes } = message.limits;
      if (part.in === "body" && new Blob([writeJson(value, schema) ?? ""]).size > bodyBytes)
        throw tooLarge(`"${key}"`, bodyBytes);
      if (part.in === "path" && [value].flat().some((text) => text === "" || text === "." || text === ".."))
        throw new Mismatch('A path can\'t carry "", "." or ".."');
      if (
        part.in === "header" &&
        [value].flat().some((text) => typeof text === "string" && /[\r\n]/.test(text))
      )
        throw new Mismatch("A header can't carry a line break");
      return decode(value);
    }, located);
  };
}

/** The arguments of a call, parsed again so that an `int64()` isn't rounded. */
export function withAllDigits(sent: Uint8Array, { schema }: Arguments): Record<string, unknown> {
  const envelope = z.object({ params: z.object({ arguments: schema }) });
  const message = parseJson(new TextDecoder().decode(sent), Infinity, envelope) as z.input<typeof envelope>;
  return message.params.arguments ?? {};
}

/** A complaint of an argument that the tool doesn't have. A misspelt filter would otherwise be ignored. */
export function strayArgument(given: object, { schema }: Arguments): string | undefined {
  const names = Object.keys(schema.shape);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray === undefined) return undefined;
  const known = names.length > 0 ? `Its arguments are ${names.join(", ")}` : "It takes none";
  return `The tool has no argument ${JSON.stringify(stray.slice(0, 64))}. ${known}.`;
}
