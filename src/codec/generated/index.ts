import { config, util } from "zod/v4/core";
import { type Codecs, oncePerSchema, plainCodecs } from "../codecs.js";
import { generateDecoder } from "./decoder.js";
import { lazily, withFallback } from "./fallback.js";
import { generateSerializer } from "./serializer.js";

/**
 * The server's codecs: those of `plainCodecs("server")`, with generated code in front for the values
 * that fit. The plain ones make every error, and are compiled only when they are first needed.
 */
export function generatedCodecs(): Codecs {
  const plain = plainCodecs("server");
  if (config().jitless || !util.allowsEval.value) return plain;
  return {
    decoder: oncePerSchema((schema, medium) =>
      withFallback(generateDecoder(schema, medium), () => plain.decoder(schema, medium)),
    ),
    encoder: oncePerSchema((schema, medium) => lazily(() => plain.encoder(schema, medium))),
    serializer: oncePerSchema((schema) =>
      withFallback(generateSerializer(schema), () => plain.serializer(schema)),
    ),
  };
}
