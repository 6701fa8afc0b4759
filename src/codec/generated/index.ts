import { config } from "zod/v4/core";
import { type Codecs, oncePerSchema, plainCodecs, type Side } from "../codecs.js";
import { contains, type Def, type Medium, type Schema } from "../schema.js";
import { withFallback } from "./fallback.js";
import { type Compiled, canGenerate, type Job, Program } from "./program.js";
import { readerOf } from "./readers.js";
import { refinementOf } from "./replay.js";
import { writerOf } from "./serializer.js";
import { textEncoder } from "./text-encoder.js";

/**
 * The codecs of `plainCodecs`, with generated code in front for the values that fit. The plain ones
 * make every error, and are compiled only when they are first needed.
 */
export function generatedCodecs(side: Side): Codecs {
  const plain = plainCodecs(side);
  const encoderJob = (medium: Medium) => (medium === "text" ? textEncoder : undefined);
  return {
    decoder: oncePerSchema((schema, medium) =>
      withFallback(schema, generate(readerOf(medium, side), schema), (own) => plain.decoder(own, medium)),
    ),
    encoder: oncePerSchema((schema, medium) =>
      withFallback(schema, generate(encoderJob(medium), schema), (own) => plain.encoder(own, medium)),
    ),
    serializer: oncePerSchema((schema) =>
      withFallback(schema, generate(writerOf(side), schema), (own) => plain.serializer(own)),
    ),
  };
}

/** A schema that is sure to wait is left to zod, which lets its functions wait side by side. */
export function generate(job: Job | undefined, schema: Schema): Compiled | undefined {
  if (!job || config().jitless || contains(schema, isAsync) || !canGenerate()) return undefined;
  return Program.generate(job, schema);
}

function isAsync(def: Def): boolean {
  const { transform, reverseTransform, fn } = def as {
    [key in "transform" | "reverseTransform" | "fn"]?: object;
  };
  const functions = [transform, reverseTransform, fn, ...(def.checks ?? []).map(refinementOf)];
  return functions.some((given) => given?.constructor.name === "AsyncFunction");
}
