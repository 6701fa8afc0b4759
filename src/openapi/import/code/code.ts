import type { Note } from "../note.js";
import { isFields } from "../source/node.js";

// The module is built as a tree and never as text, so nothing from a document can become code.
// The tree can also be run, which lets the library itself judge each part and each example.

export type Primitive = string | number | bigint | boolean | null | undefined;

export type Code =
  | { readonly kind: "value"; readonly value: Primitive | RegExp }
  | { readonly kind: "import"; readonly name: string }
  | { readonly kind: "member"; readonly of: Code; readonly name: string }
  | { readonly kind: "call"; readonly callee: Code; readonly args: readonly Code[] }
  | { readonly kind: "list" | "record"; readonly entries: readonly Entry[] }
  | { readonly kind: "function"; readonly text: string; readonly value: unknown }
  | { readonly kind: "reference"; readonly binding: Binding }
  | { readonly kind: "noted"; readonly of: Code; readonly notes: readonly Note[] };

/** An item or a field. In a record, one with no key is spread. */
export interface Entry {
  readonly key?: string;
  readonly code: Code;
  readonly doc?: string | undefined;
}

/** A value that may get a constant of its own. If it gets none, it is written where it is used. */
export interface Binding {
  /** The name that it asks for. */
  readonly name: string;
  readonly declared: "always" | "if shared" | "if shared and long";
  readonly section: "helper" | "schema" | "part" | "base" | "api";
  readonly code: Code;
  /** Enough of the code to check a value with. */
  readonly core?: Code;
  readonly doc?: string | undefined;
  /** For a schema that contains itself, whose type the compiler can't infer. */
  readonly recursion?: Recursion | undefined;
}

export interface Recursion {
  /** The schemas that it hands a whole value to. These must be declared before it. */
  readonly before: readonly Binding[];
  /** Whether it is an option of a discriminated union. */
  readonly tagged: boolean;
  /** The text after `type Name =`. */
  type(nameOf: (binding: Binding) => string | undefined): string;
}

type Argument = Code | Primitive;

const codeOf = (given: Argument): Code =>
  typeof given === "object" && given ? given : { kind: "value", value: given };

export const member = (of: Code, name: string): Code => ({ kind: "member", of, name });
export const imported = (name: string): Code => ({ kind: "import", name });
export const reference = (binding: Binding): Code => ({ kind: "reference", binding });

/** Arguments at the end that are undefined are left out. */
function call(callee: Code, args: Argument[]): Code {
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  return { kind: "call", callee, args: args.map(codeOf) };
}

export const method = (of: Code, name: string, ...args: Argument[]): Code => call(member(of, name), args);

const callees = new Map<string, Code>();

/** What a path such as "auth.bearer" leads to. */
function calleeAt(path: string): Code {
  let callee = callees.get(path);
  if (callee) return callee;
  const dot = path.lastIndexOf(".");
  callee = dot < 0 ? imported(path) : member(calleeAt(path.slice(0, dot)), path.slice(dot + 1));
  callees.set(path, callee);
  return callee;
}

/** Calls a function of zod, such as "string" or "iso.date". */
export const zod = (path: string, ...args: Argument[]): Code => call(calleeAt(`z.${path}`), args);

/** Calls a function of this library, such as "json" or "auth.bearer". */
export const library = (path: string, ...args: Argument[]): Code => call(calleeAt(path), args);

export const list = (items: readonly Argument[]): Code => ({
  kind: "list",
  entries: items.map((item) => ({ code: codeOf(item) })),
});

export const record = (entries: readonly Entry[]): Code => ({ kind: "record", entries });

/** A record of the members that are defined, or nothing if none is. */
export function options(given: Readonly<Record<string, Argument>>): Code | undefined {
  const entries: Entry[] = [];
  for (const key in given) if (given[key] !== undefined) entries.push({ key, code: codeOf(given[key]) });
  return entries.length > 0 ? record(entries) : undefined;
}

export function data(value: unknown): Code {
  if (Array.isArray(value)) return list(value.map(data));
  // Whatever else a parser or a codec gives is a primitive.
  if (!isFields(value)) return codeOf(value as Primitive);
  const entries = Object.entries(value).filter(([, field]) => field !== undefined);
  return record(entries.map(([key, field]) => ({ key, code: data(field) })));
}

export const noted = (of: Code, ...notes: Note[]): Code =>
  notes.length > 0 ? { kind: "noted", of, notes } : of;

/** Visits the pieces that some code is made of, in the order that they are written. */
export function forEachChild(code: Code, visit: (child: Code) => void): void {
  switch (code.kind) {
    case "member":
    case "noted":
      visit(code.of);
      break;
    case "call":
      visit(code.callee);
      code.args.forEach(visit);
      break;
    case "list":
    case "record":
      for (const entry of code.entries) visit(entry.code);
      break;
    default:
  }
}
