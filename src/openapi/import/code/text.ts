import { isIdentifier } from "../identifiers.js";
import type { Primitive } from "./code.js";

// Every piece of a document's text reaches the module through this file.

export const WIDTH = 110;

/** Characters that end a line, or that make an editor show the text in another order. */
const HIDDEN = /[\p{Cc}\p{Bidi_Control}\p{Surrogate}\u2028\u2029\ufeff]/gu;

const escaped = (text: string): string =>
  text.replace(HIDDEN, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function literal(value: Primitive | RegExp): string {
  if (typeof value === "string") return escaped(JSON.stringify(value));
  if (typeof value === "bigint") return `${value}n`;
  if (!(value instanceof RegExp)) return String(value);
  // The compiler refuses some literals that are valid only without the u flag.
  return value.unicode ? escaped(String(value)) : `new RegExp(${literal(value.source)})`;
}

/** In quotes or bare, `__proto__` would set the prototype. */
export const keyText = (key: string): string =>
  isIdentifier(key) ? key : key === "__proto__" ? '["__proto__"]' : literal(key);

/** A word that starts with "@" could be a directive to the compiler. */
const harmless = (line: string): string =>
  line
    .replace(HIDDEN, " ")
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@/g, "\\@")
    .trimEnd();

function wrapped(line: string, width: number): string[] {
  if (line.length <= width || /^\s|^\|/.test(line)) return [line];
  const lines: string[] = [];
  let start = 0;
  while (line.length - start > width) {
    const before = line.lastIndexOf(" ", start + width);
    const space = before >= start ? before : line.indexOf(" ", start);
    if (space < 0) break;
    lines.push(line.slice(start, space).trimEnd());
    start = space + 1;
  }
  lines.push(line.slice(start));
  return lines;
}

const linesOf = (text: string, indent: string): string[] =>
  text.split(/\r\n?|\n/).flatMap((line) => wrapped(harmless(line), Math.max(60, WIDTH - indent.length - 3)));

export const lineComment = (text: string, indent = ""): string =>
  linesOf(text, indent)
    .map((line) => `${indent}//${line && " "}${line}\n`)
    .join("");

const DEPRECATED = "@deprecated";

export function docOf(given: string | undefined, deprecated: boolean): string | undefined {
  const text = given?.trim() || undefined;
  return !deprecated ? text : text ? `${text}\n${DEPRECATED}` : DEPRECATED;
}

export function docComment(text: string | undefined, indent = ""): string {
  if (!text) return "";
  const lines = linesOf(text, indent).map((line) => (line === `\\${DEPRECATED}` ? DEPRECATED : line));
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`;
  return `${indent}/**\n${lines.map((line) => `${indent} *${line && " "}${line}\n`).join("")}${indent} */\n`;
}
