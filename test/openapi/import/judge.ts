import { Ajv2020 } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { plainCodecs } from "../../../src/codec/codecs.js";
import { Mismatch } from "../../../src/codec/mismatch.js";
import { isObject, mutated, seeded, valueFor } from "./json-values.js";

const keysOf = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
export const at = (document, pointer) => keysOf(pointer).reduce((value, key) => value?.[key], document);
const resolved = (document, value) => (value?.$ref ? resolved(document, at(document, value.$ref)) : value);

/** Changes a schema as a line of the summary says. A line that has no entry here changes nothing. */
const CONCESSIONS = {
  'a value may fit more than one option of "oneOf"': (schema) => {
    schema.anyOf = schema.oneOf;
    delete schema.oneOf;
  },
  '"enum" is malformed, and is not checked': (schema) => delete schema.enum,
  "an integer is refused past 2^53, though its bounds allow more; see --int64": (schema) => {
    schema.maximum = Number.MAX_SAFE_INTEGER;
  },
  "an object in the query whose fields can't be parameters of their own is written in brackets": (
    parameter,
  ) => {
    Object.assign(parameter, { style: "deepObject", explode: true });
  },
  "an optional body of raw text or bytes is always given, and may be empty": (body) => {
    body.required = true;
  },
  '"not" is not checked': (schema) => delete schema.not,
  'a schema with no "type" has the type that its keywords are for': (schema) => {
    schema.type = schema.items ? "array" : "object";
  },
};

function remove(document, place) {
  const keys = keysOf(place);
  // A list of alternatives is removed whole.
  if (keys.at(-2) === "security") keys.pop();
  const last = keys.pop();
  delete keys.reduce((value, key) => value[key], document)[last];
}

/** A copy of a document that says what the summary does. */
export function conceded(original, notes) {
  const document = structuredClone(original);
  for (const { message, place } of notes) CONCESSIONS[message]?.(at(document, place));
  for (const { kind, place } of notes) if (kind === "Left out") remove(document, place);
  return document;
}

/** OpenAPI's `nullable` and older drafts' words, in JSON Schema 2020-12. */
function plain(schema, self) {
  if (!isObject(schema)) return schema;
  const { nullable, discriminator: _, $recursiveAnchor: __, $recursiveRef, ...own } = schema;
  if ($recursiveRef) return { $ref: self };
  const inner = (child) => plain(child, self);
  for (const key of ["items", "additionalProperties", "not", "propertyNames"])
    if (key in own) own[key] = inner(own[key]);
  for (const key of ["allOf", "anyOf", "oneOf", "prefixItems"])
    if (key in own) own[key] = own[key].map(inner);
  if (own.properties)
    own.properties = Object.fromEntries(
      Object.entries(own.properties).map(([key, field]) => [key, inner(field)]),
    );
  if (own.exclusiveMinimum === true) Object.assign(own, { exclusiveMinimum: own.minimum });
  if (own.$ref) own.$ref = own.$ref.replace("#/components/schemas/", "component:");
  const marked = own.allOf?.some((member) => member.anyOf?.[1]?.$comment && !member.anyOf[0].type);
  return nullable || marked ? { anyOf: [own, { type: "null", $comment: "nullable" }] } : own;
}

/** Each schema of a body or a parameter, as the document has it and as the endpoint does. */
function* pairsOf(document, endpoints) {
  const byName = new Map<string, any>(endpoints.map(({ definition }) => [definition.name, definition]));
  const inBody = function* (owner, slots, place) {
    const formats = slots.find(({ part }) => part.in === "body")?.part.formats ?? [];
    for (const { mediaType, schema } of formats.filter((format) =>
      /json$|urlencoded/.test(format.mediaType),
    )) {
      const original = resolved(document, owner).content[mediaType]?.schema;
      if (original && schema) yield { place, original, schema };
    }
  };
  for (const operation of Object.values<any>(document.paths).flatMap((item) => Object.values<any>(item))) {
    const { name, inputs, successes, errors } = byName.get(operation.operationId ?? "") ?? {};
    if (!name) continue;
    yield* inBody(operation.requestBody, inputs, `${name} request`);
    for (const { status, slots } of [...successes, ...errors])
      yield* inBody(operation.responses[status], slots, `${name} ${status}`);
    for (const parameter of (operation.parameters ?? []).map((each) => resolved(document, each))) {
      const slot = inputs.find((input) => input.name === parameter.name && input.part.in === parameter.in);
      if (slot && !(parameter.required && parameter.schema.type === "array"))
        yield { place: `${name} ${parameter.name}`, original: parameter.schema, schema: slot.part.schema };
    }
  }
}

const keeps = (kept, value) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).every(([key, field]) => keeps(kept?.[key], field))
    : kept === value;

/** Puts seeded values to Ajv and to the imported schemas. Gives where they differ, or where a field is lost. */
export function judge(document, endpoints, rounds) {
  const ajv = new Ajv2020({
    strict: false,
    logger: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false },
  });
  formats.default(ajv, ["date-time", "date", "duration", "email", "uri", "uuid", "int32"]);
  for (const [name, schema] of Object.entries(document.components.schemas))
    ajv.addSchema(plain(schema, `component:${name}`), `component:${name}`);
  const lookUp = (name) => ajv.schemas[name]!.schema;
  const [random, codecs, seen] = [seeded(16), plainCodecs("server"), new Set()];
  const result = { valid: 0, invalid: 0, faults: [] as string[] };
  for (const { place, original, schema } of pairsOf(document, endpoints)) {
    const key = JSON.stringify([original, /\d$/.test(place)], (name, value) =>
      name === "description" && !isObject(value) ? "" : value,
    );
    if (seen.has(key)) continue;
    seen.add(key);
    const standard = plain(original, "");
    const [validate, decode] = [ajv.compile(standard), codecs.decoder(schema, "json")];
    const compare = (value, isWhole) => {
      const valid = validate(value);
      result[valid ? "valid" : "invalid"]++;
      let fault;
      try {
        const kept = decode(value);
        if (!valid) fault = `takes what Ajv refuses (${ajv.errorsText(validate.errors).slice(0, 200)})`;
        else if (isWhole && !keeps(kept, value)) fault = "loses a field";
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        if (valid) fault = `refuses what Ajv takes (${error.message.slice(0, 200)})`;
      }
      if (fault) result.faults.push(`${place} ${fault}: ${JSON.stringify(value).slice(0, 300)}`);
    };
    for (let round = 0; round < rounds; round++) {
      const value = valueFor(standard, lookUp, random);
      compare(value, true);
      for (let count = 0; count < 3; count++) compare(mutated(value, random), false);
    }
  }
  return result;
}
