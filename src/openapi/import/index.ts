import { printModule } from "./code/module.js";
import { lineComment } from "./code/text.js";
import { withoutJit } from "./code/trials.js";
import { infoOf } from "./info.js";
import { leftOut } from "./note.js";
import { apiRecordsOf } from "./operation/api.js";
import { endpointOf } from "./operation/endpoint.js";
import { readOpenApi3 } from "./operation/openapi-3.js";
import { Parameters } from "./operation/parameters.js";
import { routesOf, select } from "./operation/routes.js";
import { securityReader } from "./operation/security.js";
import { readSwagger2 } from "./operation/swagger-2.js";
import { Schemas } from "./schema/schemas.js";
import { checkReferences, type Document, openDocument } from "./source/document.js";
import type { Outcome } from "./summary.js";

export { isTally } from "./note.js";
export { summaryOf } from "./summary.js";

export interface ImportOptions {
  /** If either list has an entry, only those operations are imported, with the schemas that they need. */
  readonly tags: readonly string[];
  readonly operations: readonly string[];
  readonly int64: "number" | "bigint";
}

export interface Imported extends Outcome {
  /** The TypeScript module. */
  readonly text: string;
}

const HEADING = "Made by `tapir-ts import` from an OpenAPI document. Another import writes over this file.";

/** Turns the OpenAPI document in a file into a module of endpoints. A broken document throws a `TapirError`. */
export const importOpenApi = (path: string, options: ImportOptions): Imported =>
  withoutJit(() => importDocument(openDocument(path), options));

function importDocument(document: Document, { tags, operations, int64 }: ImportOptions): Imported {
  const { root, version } = document;
  const isWhole = tags.length + operations.length === 0;
  const routes = isWhole ? routesOf(root) : select(routesOf(root), tags, operations);

  const schemas = new Schemas(document, int64);
  const writers = { schemas, parameters: new Parameters(schemas) };
  const securityOf = securityReader(root);
  const results = routes.map((route) => {
    const operation = version === "2.0" ? readSwagger2(route, root) : readOpenApi3(route);
    return endpointOf(route, operation, securityOf(route.node), writers);
  });
  const endpoints = results.filter((result) => "route" in result);
  const webhooks = isWhole ? [...root.entries("webhooks"), ...root.entries("x-webhooks")] : [];
  const omissions = [
    ...results.filter((result) => "kind" in result),
    ...webhooks.map(([, node]) => leftOut(node, "a webhook")),
  ];

  const records = apiRecordsOf(endpoints, omissions);
  const info = infoOf(
    document,
    isWhole ? undefined : new Set(routes.flatMap(({ node }) => node.texts("tags"))),
  );
  const printed = printModule([...schemas.finish(isWhole), info, ...records]);
  const kinds = ["responses", "parameters", "requestBodies", "headers", "webhooks"];
  for (const owner of isWhole ? [root, root.get("components")] : [])
    for (const node of kinds.flatMap((kind) => owner?.get(kind) ?? [])) checkReferences(node);
  return {
    ...printed,
    text: `${lineComment(HEADING)}\n${printed.text}`,
    operations: { asked: routes.length, imported: endpoints.length },
  };
}
