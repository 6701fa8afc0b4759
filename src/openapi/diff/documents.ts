import type { Flow, LocalChange } from "./change.js";
import { openDocument } from "./document.js";
import { compareOperations } from "./operation.js";
import { type Operation, pairUp, pathOperations, webhookOperations } from "./operations.js";
import { SchemaDiff } from "./schema/index.js";

/** A change as one operation shows it. Those with the same `cause` come from one edit. */
export interface CausedChange extends Required<LocalChange> {
  readonly operation: string;
}

export function changesBetween(before: unknown, after: unknown): CausedChange[] {
  const [was, is] = [openDocument(before, "the old document"), openDocument(after, "the new document")];
  const schemas = new SchemaDiff();
  return [
    ...changesIn(schemas, "in", pathOperations(was), pathOperations(is)),
    ...changesIn(schemas, "out", webhookOperations(was), webhookOperations(is)),
  ];
}

function changesIn(schemas: SchemaDiff, flow: Flow, before: Operation[], after: Operation[]): CausedChange[] {
  return pairUp(before, after).flatMap(([was, is]) => {
    const operation = (is ?? was)?.label ?? "";
    return compareOperations(schemas, flow, was, is).map(({ breaking, message, cause = message }) => ({
      breaking,
      operation,
      message,
      cause,
    }));
  });
}
