import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Api, type ApiSource, entriesOf } from "../endpoint/api.js";
import { isEndpoint } from "../endpoint/builder.js";
import { TapirError } from "../endpoint/error.js";
import { verified } from "../endpoint/verify/verify.js";
import type { OpenApiOptions } from "../openapi/index.js";
import { type Flag, messageOf } from "./command.js";

type Exports = Readonly<Record<string, unknown>>;

/** The API of a module, and what the module says of its document. */
export interface Loaded {
  readonly api: ApiSource;
  readonly info: OpenApiOptions;
  /** Where the docs page goes, if the module says. */
  readonly docsPath: string | undefined;
}

export const EXPORT_FLAG: Flag = {
  value: "name",
  description: 'The export that holds the API, if not "api" or the default.',
};

export const isModule = (path: string): boolean => /\.[cm]?[jt]sx?$/i.test(path);

/** Runs a TypeScript or JavaScript module and finds its API, which is then known to be sound. */
export async function loadApi(path: string, exportName?: string): Promise<Loaded> {
  try {
    const exports = await importModule(resolve(path));
    const api = exportName === undefined ? findApi(exports) : apiNamed(exportName, exports);
    verified(api);
    return { api, ...infoOf(exports) };
  } catch (cause) {
    const code = cause instanceof TapirError ? cause.code : "INVALID_API";
    throw new TapirError(code, `${path}: ${messageOf(cause)}`, { cause });
  }
}

async function importModule(file: string): Promise<Exports> {
  if (!existsSync(file)) throw new Error("there is no such file");
  if (statSync(file).isDirectory()) throw new Error("it is a folder, not a file");
  if (!isModule(file)) throw new Error("it is not a TypeScript or JavaScript module");
  const { createJiti } = await import("jiti");
  // What the module prints as it loads would otherwise end up inside the document.
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return (
      (await createJiti(file, { tsconfigPaths: true, interopDefault: false }).import<Exports>(file)) ?? {}
    );
  } catch (cause) {
    throw new Error(`it failed to load: ${messageOf(cause).replace(/\nRequire stack:.*/s, "")}`, { cause });
  } finally {
    process.stdout.write = write;
  }
}

function apiNamed(name: string, exports: Exports): ApiSource {
  if (exports[name] === undefined) throw new Error(`it has no export "${name}"`);
  // `entriesOf` says what is wrong with anything else.
  const api = exports[name] as ApiSource;
  if (entriesOf(api, name).length === 0) throw new Error(`its export "${name}" has no endpoints`);
  return api;
}

function findApi(exports: Exports): ApiSource {
  if (exports.api !== undefined) return apiNamed("api", exports);
  if (isApi(exports.default)) return exports.default;
  const found = Object.entries(exports).filter((entry): entry is [string, ApiSource] => isApi(entry[1]));
  const [first, second] = found;
  if (!first) throw new Error('it exports no API. Export a record of endpoints as "api"');
  if (found.every(([, api]) => isEndpoint(api))) return Object.fromEntries(found) as Api;
  if (!second) return first[1];
  throw new Error(
    `it exports several APIs (${found.map(([name]) => name).join(", ")}). Pick one with --export`,
  );
}

/** A base has no method, and is no API. */
function isApi(value: unknown): value is ApiSource {
  try {
    return entriesOf(value as ApiSource).some(({ endpoint }) => endpoint.definition.method);
  } catch {
    return false;
  }
}

/** The export `info`, which may be the very options that `docsEndpoints` is given. */
function infoOf({ info }: Exports): Omit<Loaded, "api"> {
  const { path, ui: _, ...given }: Exports = typeof info === "object" && !isApi(info) ? { ...info } : {};
  const docsPath = typeof path === "string" ? path : undefined;
  return { info: { title: "API", version: "0.0.0", ...given }, docsPath };
}
