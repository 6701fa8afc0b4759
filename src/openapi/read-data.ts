import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { CORE_SCHEMA, load, mergeTag, YAMLException } from "js-yaml";
import { TapirError } from "../endpoint/error.js";

const MAX_DEPTH = 200;
/** Aliases may make a file this many times as large, or any file this many characters. */
const MAX_GROWTH = 20;
const FREE_SIZE = 5_000_000;

const FILE_ERRORS = new Map([
  ["ENOENT", "there is no such file"],
  ["EACCES", "there is no permission to read it"],
]);

/** Reads a JSON or YAML file. Whatever is wrong is told in one line, which starts with the path. */
export function readData(path: string): unknown {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error("it is a folder, not a file");
    const text = decode(readFileSync(path));
    const value = parseText(text, path);
    checkBounds(value, Math.max(FREE_SIZE, text.length * MAX_GROWTH));
    return value;
  } catch (cause) {
    throw new TapirError("INVALID_DOCUMENT", `${path}: ${describe(cause)}`, { cause });
  }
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
  // YAML would read JSON too, but more slowly, and would take some broken JSON for something else.
  const isJson = /\.json$/i.test(path) || (!/\.ya?ml$/i.test(path) && text.trimStart().startsWith("{"));
  try {
    return isJson ? JSON.parse(text) : parseYaml(text);
  } catch (cause) {
    const reason = describe(cause).replace(/at position (\d+).*/, (_, at: string) =>
      placeIn(text, Number(at)),
    );
    throw new Error(`it is not valid ${isJson ? "JSON" : "YAML"}: ${reason}`, { cause });
  }
}

function parseYaml(text: string): unknown {
  try {
    return load(text, {
      schema: CORE_SCHEMA.withTags(mergeTag),
      maxDepth: MAX_DEPTH + 1,
      maxTotalMergeKeys: Math.max(10_000, text.length),
    });
  } catch (error) {
    // Documents written by hand bend these rules. The slower parser allows most of that.
    if (
      !(error instanceof YAMLException && /deficient indent|non-printable|unknown .*tag/.test(error.reason))
    )
      throw error;
    const { parse }: typeof import("yaml") = createRequire(import.meta.url)("yaml");
    return parse(text.replace(/\r\n?/g, "\n"), { merge: true, logLevel: "error" });
  }
}

function placeIn(text: string, position: number): string {
  const lines = text.slice(0, position).split("\n");
  return `at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** Measures a value as if each alias were a copy, but visits each object once. */
function checkBounds(root: unknown, maxSize: number): void {
  const measured = new Map<object, { size: number; height: number }>();
  const measure = (value: unknown, depth: number): { size: number; height: number } => {
    if (typeof value !== "object" || value === null)
      return { size: typeof value === "string" ? value.length + 1 : 1, height: 0 };
    const known = measured.get(value);
    if (depth + (known?.height ?? 1) > MAX_DEPTH)
      throw new Error(`it is nested more than ${MAX_DEPTH} levels deep, or an alias contains itself`);
    if (known) return known;
    const total = { size: 1, height: 1 };
    for (const child of Object.values(value)) {
      const { size, height } = measure(child, depth + 1);
      total.size += size;
      total.height = Math.max(total.height, height + 1);
    }
    if (total.size > maxSize) throw new Error(`its aliases make it more than ${MAX_GROWTH} times as large`);
    measured.set(value, total);
    return total;
  };
  measure(root, 0);
}

function describe(error: unknown): string {
  if (error instanceof YAMLException) {
    const { mark } = error;
    const reason = error.reason.includes("maxDepth")
      ? `nested more than ${MAX_DEPTH} levels deep`
      : error.reason;
    return mark ? `${reason} at line ${mark.line + 1}, column ${mark.column + 1}` : reason;
  }
  if (!(error instanceof Error)) return String(error);
  const known = "code" in error ? FILE_ERRORS.get(String(error.code)) : undefined;
  // After a colon and an empty line, the YAML parser quotes the source.
  return known ?? error.message.replace(/:\n\n.*/s, "").replace(/\s+/g, " ");
}
