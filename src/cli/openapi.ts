import { isDeepStrictEqual } from "node:util";
import type { OpenAPIObject } from "openapi3-ts/oas31";
import { changesBetween } from "../openapi/diff/documents.js";
import { type OpenApiOptions, toOpenApi, toYaml } from "../openapi/index.js";
import { toJson } from "../openapi/text.js";
import { isVersion } from "../openapi/versions.js";
import { describeChanges } from "./changes.js";
import { type Command, type Flags, print } from "./command.js";
import { EXPORT_FLAG, isModule, loadApi } from "./load-api.js";
import { readDocument } from "./read-document.js";
import { save } from "./save.js";

export const openapi: Command = {
  summary: "Write the OpenAPI document of a module's API.",
  operands: ["module"],
  flags: {
    out: { value: "file", description: "Write to this file, not to standard output." },
    check: { value: "file", description: "Write nothing, and exit 1 if this file is stale." },
    format: { value: "json|yaml", description: "By default, YAML for a .yaml or .yml file, and else JSON." },
    openapi: { value: "3.0|3.1|3.2", description: "The version of OpenAPI. 3.1 by default." },
    title: { value: "text", description: 'In place of the title in the module\'s export "info".' },
    "api-version": { value: "text", description: 'In place of the version in the module\'s export "info".' },
    export: EXPORT_FLAG,
  },
  async run([module = ""], flags) {
    const { out, check } = flags;
    if (out !== undefined && check !== undefined) throw new Error("Give --out or --check, not both.");
    if (out !== undefined && isModule(out)) throw new Error(`${out}: --out would write over a module.`);
    const serialize = serializerOf(flags);
    const { api, info } = await loadApi(module, flags.export);
    const document = toOpenApi(api, withFlags(info, flags));
    if (check !== undefined) return checkFile(check, document);
    if (out === undefined) process.stdout.write(serialize(document));
    else await save(out, serialize(document));
    return 0;
  },
};

function serializerOf({ format, out = "" }: Flags): (document: OpenAPIObject) => string {
  const chosen = format ?? (/\.ya?ml$/i.test(out) ? "yaml" : "json");
  if (chosen !== "json" && chosen !== "yaml") throw new Error("--format must be json or yaml.");
  return chosen === "yaml" ? toYaml : toJson;
}

function withFlags(info: OpenApiOptions, flags: Flags): OpenApiOptions {
  const {
    title = info.title,
    "api-version": version = info.version,
    openapi = info.openapi ?? "3.1",
  } = flags;
  if (!isVersion(openapi)) throw new Error("--openapi must be 3.0, 3.1 or 3.2.");
  return { ...info, title, version, openapi };
}

/** Compares what the documents say, so that a formatter or git's line endings don't make one stale. */
async function checkFile(path: string, document: OpenAPIObject): Promise<number> {
  const saved = await readDocument(path);
  if (isDeepStrictEqual(saved, document)) {
    print([`${path} is up to date.`]);
    return 0;
  }
  print([
    `${path} is stale. Write it again with --out in place of --check.`,
    ...describeChanges(changesBetween(saved, document)),
  ]);
  return 1;
}
