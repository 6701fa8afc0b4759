import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import * as z from "zod";

/** Compiles the schemas of a document, of either version, with ajv. `coerces` lets a number marked `x-coerced` be what converts to one. */
export function validatorFor(document, { formats = {}, coerces = false } = {}) {
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false },
    multipleOfPrecision: 9,
    formats: { ...fullFormats, ...formats },
  });
  ajv.addKeyword({
    keyword: "convertsToNumber",
    validate: (_, value) => z.coerce.number().safeParse(value).success,
  });
  const adapt = (schema) =>
    JSON.parse(JSON.stringify(schema), (key, value) =>
      coerces && value?.["x-coerced"] ? { convertsToNumber: true } : revive(key, value),
    );
  ajv.addSchema(adapt({ components: document.components }), "document");
  return (schema) => ajv.compile(adapt(schema));
}

/** Points references at the document, and gives 3.0's exclusive bounds the form that ajv reads. */
function revive(key, value) {
  if (key === "$ref") return `document${value}`;
  if (value?.exclusiveMinimum === true) value.exclusiveMinimum = value.minimum;
  if (value?.exclusiveMaximum === true) value.exclusiveMaximum = value.maximum;
  return value;
}
