import { diffOpenApi } from "../../../src/openapi/diff/index.js";

export function document(paths, components = {}, openapi = "3.1.0"): any {
  return { openapi, info: { title: "Test", version: "1" }, paths, components };
}

export const json = (schema) => ({ content: { "application/json": { schema } } });
export const ref = (name, kind = "schemas") => ({ $ref: `#/components/${kind}/${name}` });
export const object = (properties, required: string[] = [], more = {}) => ({
  type: "object",
  properties,
  required,
  ...more,
});

export function taking(schema, schemas = {}, openapi?) {
  return document({ "/x": { post: { requestBody: json(schema), responses: {} } } }, { schemas }, openapi);
}

export function giving(schema, schemas = {}, openapi?) {
  return document({ "/x": { get: { responses: { 200: json(schema) } } } }, { schemas }, openapi);
}

/** Each change as one line, with "!" before those that break. */
export function lines(before, after) {
  return diffOpenApi(before, after).map(({ breaking, message }) => `${breaking ? "! " : ""}${message}`);
}

export function breaks(before, after) {
  return diffOpenApi(before, after).some(({ breaking }) => breaking);
}
