import { readFile } from "node:fs/promises";
import type { OpenAPIObject } from "openapi3-ts/oas31";
import { parse } from "yaml";
import { TapirError } from "../endpoint/error.js";
import { openDocument } from "../openapi/diff/document.js";

const FILE_ERRORS = new Map([
  ["ENOENT", "there is no such file"],
  ["EISDIR", "it is a folder, not a file"],
  ["EACCES", "there is no permission to read it"],
]);

/** Reads an OpenAPI 3 document from a JSON or YAML file. Whatever is wrong is told in one line. */
export async function readDocument(path: string): Promise<OpenAPIObject> {
  let value: unknown;
  try {
    value = parseText(decode(await readFile(path)), path);
  } catch (cause) {
    throw new TapirError("INVALID_DOCUMENT", `${path}: ${describe(cause)}`, { cause });
  }
  openDocument(value, path);
  // Its version and references have been checked. The rest is checked by whatever reads it.
  return value as OpenAPIObject;
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`it is not valid ${encoding.toUpperCase()} text; save it as UTF-8`, { cause });
  }
}

/** YAML 1.2, section 5.2: without a byte-order mark, the zero byte of the first character tells. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

function parseText(text: string, path: string): unknown {
  if (text.trim() === "") throw new Error("the file is empty");
  if (text.includes("\0")) throw new Error("it is not UTF-8 or UTF-16 text; save it as UTF-8");
  // YAML would read JSON too, but many times more slowly, and would take some broken JSON for something else.
  const isJson = /\.json$/i.test(path) || (!/\.ya?ml$/i.test(path) && text.trimStart().startsWith("{"));
  try {
    return isJson ? JSON.parse(text) : parseYaml(text);
  } catch (cause) {
    throw new Error(`it is not valid ${isJson ? "JSON" : "YAML"}: ${describe(cause)}`, { cause });
  }
}

function parseYaml(text: string): unknown {
  // An alias gives the same object again and no copy, so a document may have any number of them.
  return parse(text.replace(/\r\n?/g, "\n"), { merge: true, maxAliasCount: -1, logLevel: "error" });
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const known = "code" in error ? FILE_ERRORS.get(String(error.code)) : undefined;
  // After a colon and an empty line, the YAML parser quotes the source.
  return known ?? error.message.replace(/:\n\n.*/s, "").replace(/\s+/g, " ");
}
