import * as z from "zod";
import { plainCodecs } from "../codec/codecs.js";
import type { Schema } from "../codec/schema.js";
import type { Format } from "../endpoint/bodies/format.js";
import { essenceOf, isJson } from "../endpoint/bodies/media-type.js";
import { bodyOf, type Output, type Slot } from "../endpoint/definition.js";
import type { Parameter } from "../endpoint/parts/parameter.js";
import type { Incoming } from "../endpoint/wire/message.js";
import type { WholeResponse } from "./call-host.js";

// A declared response as one JSON value: its body, or a record of its body and its headers.

const codecs = plainCodecs("client");

type Kind = "json" | "items" | "text" | "bytes";

const RANKS: Record<Kind, number> = { json: 0, items: 1, text: 2, bytes: 3 };

function kindOf({ shape, mediaType }: Format): Kind {
  if (shape === "items") return "items";
  if (shape !== "value" || mediaType.startsWith("multipart/")) return "bytes";
  return isJson(essenceOf(mediaType)) ? "json" : "text";
}

/** The format that suits a model best. An event stream is none. */
export function formatOf({ slots }: Output): Format | undefined {
  const formats = bodyOf(slots)?.formats.filter(({ shape }) => shape !== "events") ?? [];
  return formats.toSorted((a, b) => RANKS[kindOf(a)] - RANKS[kindOf(b)])[0];
}

const headersOf = ({ slots }: Output) =>
  slots.filter(({ part, name }) => part.in === "header" && !/^set-cookie$/i.test(name)) as Slot<Parameter>[];

/** Undefined for a response with no value, with bytes, or whose schema depends on its format. */
export function valueSchemaOf(output: Output): Schema | undefined {
  const fields = headersOf(output).map(({ key, part }): [string, Schema] => [key, part.schema]);
  const body = output.slots.find(({ part }) => part.in === "body");
  if (body) {
    const format = formatOf(output);
    if (!format?.schema || kindOf(format) === "bytes") return undefined;
    if (bodyOf([body])?.formats.some(({ schema }) => schema !== format.schema)) return undefined;
    const kind = kindOf(format);
    fields.push([
      body.key,
      kind === "json" ? format.schema : kind === "text" ? z.string() : z.array(format.schema),
    ]);
  }
  return output.record && fields.length > 0 ? z.object(Object.fromEntries(fields)) : fields[0]?.[1];
}

/** The value as JSON text, which keeps every digit. `bytes` is set if the body is no text and is left out. */
export async function valueOf(
  output: Output,
  response: WholeResponse,
): Promise<{ json: string | undefined; bytes: boolean }> {
  const fields: [string, string | undefined][] = [];
  const header = (name: string) => response.headers[name]?.toString();
  for (const { key, name, part } of headersOf(output)) {
    // A header's part reads nothing else of a message.
    const value = await part["~wire"].reader(codecs, name)({ header } as Incoming);
    fields.push([key, await codecs.serializer(part.schema)(value)]);
  }
  const body = output.slots.find(({ part }) => part.in === "body");
  const type = essenceOf(header("content-type") ?? "");
  const sent = body && bodyOf([body])?.formats.find(({ mediaType }) => essenceOf(mediaType) === type);
  const format = sent ?? formatOf(output);
  const kind = format && type ? kindOf(format) : undefined;
  if (body && kind && kind !== "bytes") fields.push([body.key, jsonOf(kind, response.bytes)]);
  const members = fields.flatMap(([key, json]) =>
    json === undefined ? [] : `${JSON.stringify(key)}:${json}`,
  );
  const json = output.record && fields.length > 0 ? `{${members.join(",")}}` : fields[0]?.[1];
  return { json, bytes: kind === "bytes" };
}

function jsonOf(kind: Kind, bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  if (kind === "items") return `[${text.split("\n").filter(Boolean).join(",")}]`;
  return kind === "json" ? text || undefined : JSON.stringify(text);
}
