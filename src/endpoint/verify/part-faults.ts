import { aritiesOf, arityOf, fieldsOf, type Schema, takesRawText } from "../../codec/schema.js";
import { type SchemaFault, schemaFaultOf } from "../../codec/soundness.js";
import type { Format } from "../bodies/format.js";
import { charsetOf, essenceOf } from "../bodies/media-type.js";
import type { Definition, Slot } from "../definition.js";
import { flatFault, isScalar, valuesOf } from "../parts/arity.js";
import type { Credential } from "../parts/auth.js";
import { isToken } from "../parts/header-text.js";
import type { Parameter } from "../parts/parameter.js";
import { isPart, misuse } from "../parts/part.js";

// What can be wrong with one part. A format of a body judges itself, since there is no end to their kinds.
// The other parts are judged here by their data, so that a bundle without `verify` has none of these rules.

type Found = SchemaFault | undefined;

export function partFaultOf({ name, part }: Slot, output: boolean, { segments }: Definition): Found {
  const use = { output, schemaFaultOf };
  switch (part.in) {
    case "body":
      return (
        mediaTypesFault(part.formats) ??
        part.formats.map((format) => format["~wire"].fault(use)).find(Boolean)
      );
    case "socket":
      return (
        schemaFaultOf(part.client, { medium: "json", output: false }) ??
        schemaFaultOf(part.server, { medium: "json", output: true })
      );
    case "security":
      return credentialFault(part, name);
    case "set-cookie":
      return tokenFault(name) ?? textFault(part.schema, output) ?? delimitedFault(part.schema);
    case "path": {
      const isRest = segments.some((segment) => segment.kind === "rest" && segment.name === name);
      return textFault(part.schema, output) ?? captureFault(part.schema, isRest);
    }
    default:
      return parameterFault(part, name, output);
  }
}

const textFault = (schema: Schema, output: boolean): Found =>
  schemaFaultOf(schema, { medium: "text", output });

const tokenFault = (name: string): Found =>
  isToken(name) ? undefined : misuse("needs a name of ASCII letters, digits and dashes.");

const captureFault = (schema: Schema, isRest: boolean): Found =>
  isRest && arityOf(schema) !== "list"
    ? misuse("is a list of segments. Give it a z.array().")
    : delimitedFault(schema);

const parameterFault = (part: Parameter, name: string, output: boolean): Found =>
  textFault(part.schema, output) ??
  (part.in === "query" ? styleFault(part) : (tokenFault(name) ?? delimitedFault(part.schema)));

function styleFault({ schema, style, explode }: Parameter): Found {
  if (style === "deepObject" && explode) return undefined;
  if (style !== "form" && (style === "deepObject" || explode || isScalar(schema)))
    return misuse(
      `is a ${arityOf(schema)} with explode: ${explode}, for which OpenAPI has no style "${style}".`,
    );
  if (!explode) return delimitedFault(schema);
  // The user's own function may read any shape from one text.
  if (takesRawText(schema)) return undefined;
  const values = valuesOf(schema);
  if (values.length > fieldsOf(schema).length || values.some((field) => aritiesOf(field).includes("object")))
    return misuse('is a nested or open object. Give it { style: "deepObject" }.');
  return flatFault(schema, true) ?? values.map((field) => flatFault(field)).find(Boolean);
}

function delimitedFault(schema: Schema): Found {
  // The user's own function may read any shape from one text.
  if (takesRawText(schema)) return undefined;
  return valuesOf(schema).every(isScalar)
    ? flatFault(schema)
    : misuse('has a list or an object inside an object, which only a query of style "deepObject" can spell.');
}

function credentialFault({ scheme }: Credential, key: string): Found {
  if (scheme.type === "apiKey") {
    const { parameter } = scheme;
    return isPart(parameter) && ["header", "query", "cookie"].includes(parameter.in)
      ? parameterFault(parameter, parameter.name ?? key, false)
      : misuse("must be given a header(), query() or cookie().");
  }
  if (scheme.type === "anyOf") {
    const entries = Object.entries(scheme.options);
    return entries.length > 0 &&
      entries.every(([, option]) => option?.required && option.scheme.type !== "anyOf")
      ? entries.map(([name, option]) => credentialFault(option, name)).find(Boolean)
      : misuse("must be given a record of single, required credentials.");
  }
  return scheme.type === "http" ? tokenFault(scheme.scheme) : undefined;
}

function mediaTypesFault(formats: readonly Format[]): Found {
  for (const { mediaType, schema } of formats) {
    if (
      !/^[\w*.+-]+\/[\w*.+-]+ *(;[ -~]*)?$/.test(mediaType) ||
      (schema && essenceOf(mediaType).includes("*"))
    ) {
      return misuse(`has "${mediaType}" for a media type. Write one such as "text/csv".`);
    }
    if (schema && !/^utf-?8$/i.test(charsetOf(mediaType) ?? "utf-8"))
      return misuse("names a charset, but text is always sent in UTF-8.");
  }
  const distinct = new Set(formats.map(({ mediaType }) => essenceOf(mediaType))).size;
  return distinct === formats.length && distinct > 0
    ? undefined
    : misuse("needs each of its media types once.");
}
