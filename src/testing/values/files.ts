import type { Schema } from "../../codec/schema.js";
import { essenceOf, isInRange } from "../../endpoint/bodies/media-type.js";
import { checksOf } from "../../openapi/schema/scalars.js";
import { type Bounds, sizeOf } from "./bounds.js";
import { fc, type Values } from "./fast-check.js";

const GREY_PIXEL =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGM4AwAAzgDN1GaQsAAAAABJRU5ErkJggg==";

/** Content that a browser can show, for the types where that takes little. */
const SAMPLES = [
  { type: "text/plain", extension: "txt", content: Buffer.from("The quiet harbor faces the island.\n") },
  { type: "image/png", extension: "png", content: Buffer.from(GREY_PIXEL, "base64") },
  {
    type: "image/svg+xml",
    extension: "svg",
    content: Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'),
  },
  { type: "application/json", extension: "json", content: Buffer.from("{}") },
] as const;

const ANY_SIZE: Bounds = { min: 0, max: Infinity };

function sampleOf(mediaType: string) {
  const type = essenceOf(mediaType);
  const other = {
    ...SAMPLES[0],
    type: type.replace("*", "octet-stream"),
    extension: /\w+$/.exec(type)?.[0] ?? "bin",
  };
  return SAMPLES.find((sample) => isInRange(sample.type, type)) ?? other;
}

export function contents(mediaType: string, { min, max } = ANY_SIZE): Values<Uint8Array<ArrayBuffer>>[] {
  if (min > max) return [];
  const padded = (bytes: Uint8Array) => {
    const whole = new Uint8Array(Math.min(max, Math.max(min, bytes.length)));
    whole.set(bytes.subarray(0, max));
    return whole;
  };
  return [fc.constant(sampleOf(mediaType).content).map(padded), fc.uint8Array().map(padded)];
}

export function files(mediaType: string, size = ANY_SIZE): Values[] {
  const { type, extension } = sampleOf(mediaType);
  return contents(mediaType, size).map((values) =>
    values.map((bytes) => new File([bytes], `sample.${extension}`, { type, lastModified: 0 })),
  );
}

export function filesOf(schema: Schema): Values[] {
  const types = checksOf(schema).findLast((check) => check.check === "mime_type")?.mime ?? ["*/*"];
  return types.flatMap((type) => files(type, sizeOf(schema)));
}
