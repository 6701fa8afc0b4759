import { config, util } from "zod/v4/core";
import { type Codecs, oncePerSchema, plainCodecs, type Side } from "../codecs.js";
import { generateDecoder } from "./decoder.js";
import { withFallback } from "./fallback.js";
import { generateSerializer } from "./serializer.js";
import { generateTextEncoder } from "./text-encoder.js";

/**
 * The codecs of `plainCodecs`, with generated code in front for the values that fit. The plain ones
 * make every error, and are compiled only when they are first needed.
 */
export function generatedCodecs(side: Side): Codecs {
  const plain = plainCodecs(side);
  return {
    decoder: oncePerSchema((schema, medium) =>
      withFallback(mayGenerate() ? generateDecoder(schema, medium) : undefined, () =>
        plain.decoder(schema, medium),
      ),
    ),
    encoder: oncePerSchema((schema, medium) =>
      withFallback(medium === "text" && mayGenerate() ? generateTextEncoder(schema) : undefined, () =>
        plain.encoder(schema, medium),
      ),
    ),
    serializer: oncePerSchema((schema) =>
      withFallback(mayGenerate() ? generateSerializer(schema, side) : undefined, () =>
        plain.serializer(schema),
      ),
    ),
  };
}

const mayGenerate = () => !config().jitless && util.allowsEval.value;
