import type { OpenAPIObject } from "openapi3-ts/oas31";
import { changesBetween } from "../openapi/diff/documents.js";
import { toOpenApi } from "../openapi/index.js";
import { describeChanges } from "./changes.js";
import { type Command, print } from "./command.js";
import { EXPORT_FLAG, isModule, loadApi } from "./load-api.js";
import { readDocument } from "./read-document.js";

export const diff: Command = {
  summary: "List the changes between two documents or modules. Exits 1 on a breaking one.",
  operands: ["before", "after"],
  flags: {
    all: { description: "Print a line for each operation, not one entry for each cause." },
    json: { description: "Print an array of { breaking, operation, message }." },
    export: EXPORT_FLAG,
  },
  async run([before = "", after = ""], flags) {
    const changes = changesBetween(
      await documentAt(before, flags.export),
      await documentAt(after, flags.export),
    );
    if (flags.json !== undefined) print([JSON.stringify(changes, ["breaking", "operation", "message"], 2)]);
    else print(changes.length > 0 ? describeChanges(changes, flags.all !== undefined) : ["No changes."]);
    return changes.some(({ breaking }) => breaking) ? 1 : 0;
  },
};

async function documentAt(path: string, exportName: string | undefined): Promise<OpenAPIObject> {
  if (!isModule(path)) return readDocument(path);
  const { api, info } = await loadApi(path, exportName);
  return toOpenApi(api, info);
}
