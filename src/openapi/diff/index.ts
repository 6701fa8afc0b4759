import type { oas30, oas31 } from "openapi3-ts";
import type { Flow } from "./change.js";
import { openDocument } from "./document.js";
import { compareOperations } from "./operation.js";
import { type Operation, pairUp, pathOperations, webhookOperations } from "./operations.js";
import { SchemaDiff } from "./schema/index.js";

/** One difference between two versions of an API. */
export interface Change {
  /** Whether a client written for the old version may fail against the new one. */
  readonly breaking: boolean;
  /** The method and path, such as `GET /books/{id}`. */
  readonly operation: string;
  /** What changed and where, in words for people. */
  readonly message: string;
}

/**
 * Lists what changed between two OpenAPI 3 documents. A narrower request or a wider response is breaking,
 * and so is a change that can't be judged. A broken document throws a `TapirError`.
 */
export function diffOpenApi(
  before: oas30.OpenAPIObject | oas31.OpenAPIObject,
  after: oas30.OpenAPIObject | oas31.OpenAPIObject,
): Change[] {
  const [was, is] = [openDocument(before, "the old document"), openDocument(after, "the new document")];
  const schemas = new SchemaDiff();
  return [
    ...changesIn(schemas, "in", pathOperations(was), pathOperations(is)),
    ...changesIn(schemas, "out", webhookOperations(was), webhookOperations(is)),
  ];
}

function changesIn(schemas: SchemaDiff, flow: Flow, before: Operation[], after: Operation[]): Change[] {
  return pairUp(before, after).flatMap(([was, is]) => {
    const operation = (is ?? was)?.label ?? "";
    return compareOperations(schemas, flow, was, is).map(({ breaking, message }) => ({
      breaking,
      operation,
      message,
    }));
  });
}
