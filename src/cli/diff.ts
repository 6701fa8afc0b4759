import type { OpenAPIObject } from "openapi3-ts/oas31";
import { diffOpenApi, toOpenApi } from "../openapi/index.js";
import { describeChanges } from "./changes.js";
import { type Command, print } from "./command.js";
import { EXPORT_FLAG, isModule, loadApi } from "./load-api.js";
import { readDocument } from "./read-document.js";

export const diff: Command = {
  summary: "List the changes between two documents or modules. Exits 1 on a breaking one.",
  operands: ["before", "after"],
  flags: {
    json: { description: "Print an array of { breaking, operation, message }." },
    export: EXPORT_FLAG,
  },
  async run([before = "", after = ""], flags) {
    const changes = diffOpenApi(
      await documentAt(before, flags.export),
      await documentAt(after, flags.export),
    );
    if (flags.json !== undefined) print([JSON.stringify(changes, null, 2)]);
    else print(changes.length > 0 ? describeChanges(changes) : ["No changes."]);
    return changes.some(({ breaking }) => breaking) ? 1 : 0;
  },
};

async function documentAt(path: string, exportName: string | undefined): Promise<OpenAPIObject> {
  if (!isModule(path)) return readDocument(path);
  const { api, info } = await loadApi(path, exportName);
  return toOpenApi(api, info);
}
