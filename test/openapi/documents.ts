import { endpoint, json } from "tapir-ts";
import { toOpenApi } from "tapir-ts/openapi";
import { expect } from "vitest";

export const INFO = { title: "Test", version: "1.0.0" };

export const int = {
  type: "integer",
  format: "int64",
  minimum: Number.MIN_SAFE_INTEGER,
  maximum: Number.MAX_SAFE_INTEGER,
};

export const documentOf = (api, options = {}): any => toOpenApi(api, { ...INFO, ...options });

/** The one operation in an endpoint's document. */
export const operationOf = (described, options = {}): any =>
  Object.values<any>(documentOf(described, options).paths).flatMap(Object.values)[0];

/** What the document says of a schema as a request's and a response's body. */
export function schemasOf(schema, options = {}) {
  const echo = endpoint
    .post("/")
    .in({ value: json(schema) })
    .out(json(schema));
  const { paths, components } = documentOf({ echo }, { refusals: false, ...options });
  const { requestBody, responses } = paths["/"].post;
  const [request, response] = [requestBody, responses[200]].map(
    ({ content }) => content["application/json"].schema,
  );
  return { request, response, components: components.schemas };
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

export const withCode = (code, message) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
