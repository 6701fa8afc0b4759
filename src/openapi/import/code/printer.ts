import { isTally, type Note } from "../note.js";
import { type Binding, type Code, type Entry, forEachChild } from "./code.js";
import { docComment, keyText, lineComment, literal, WIDTH } from "./text.js";

type Call = Extract<Code, { kind: "call" }>;
type Bare = Exclude<Code, { kind: "noted" }>;

/** Lays code out as a formatter would, and gathers the imports and the notes of what it has printed. */
export class Printer {
  readonly imports = new Set<string>();
  readonly notes = new Map<string, Note>();
  /** The constants that are declared above the code being printed. */
  readonly defined = new Set<Binding>();
  readonly #names: ReadonlyMap<Binding, string>;
  #lines = new Map<Code, string>();

  constructor(names: ReadonlyMap<Binding, string>) {
    this.#names = names;
  }

  /** The comments above a statement or an entry. */
  comments({ code, doc }: Entry, indent = ""): string {
    const found = this.#notesOf(code);
    if (found.length === 0) return docComment(doc, indent);
    const notes = found.map(({ kind, message, place }) => `${kind}: ${message} (${place})`);
    return [...new Set(notes)].map((note) => lineComment(note, indent)).join("") + docComment(doc, indent);
  }

  /** The value of a constant, which starts at `column`. */
  value(code: Code, column: number): string {
    // How a reference is written depends on what has been declared by now.
    this.#lines = new Map();
    return this.#print(code, "", column);
  }

  #print(given: Code, indent: string, column: number): string {
    const code = this.#bare(given);
    const line = this.#line(code);
    if (line !== undefined && column + line.length < WIDTH) return line;
    if (code.kind === "call") return this.#chain(code, indent, column);
    if (!("entries" in code) || code.entries.length === 0) return line ?? "";
    const inner = `${indent}  `;
    const entries = code.entries.map((entry) => {
      const start = inner + startOf(code, entry);
      return `${this.comments(entry, inner)}${start}${this.#print(entry.code, inner, start.length)},\n`;
    });
    return code.kind === "list" ? `[\n${entries.join("")}${indent}]` : `{\n${entries.join("")}${indent}}`;
  }

  /** Each call of a chain gets a line, but those that follow a closing bracket stay beside it. */
  #chain(last: Call, indent: string, column: number): string {
    const links: { name: string; args: readonly Code[] }[] = [];
    let head: Code = last;
    while (head.kind === "call" && head.callee.kind === "member" && !this.#isLibrary(head.callee.of)) {
      links.unshift({ name: head.callee.name, args: head.args });
      head = this.#bare(head.callee.of);
    }
    let text = this.#line(head.kind === "call" ? head.callee : head) ?? "";
    if (head.kind === "call") text += this.#arguments(head.args, indent, column + text.length);
    const stays = text.includes("\n");
    const inner = stays ? indent : `${indent}  `;
    for (const { name, args } of links) {
      text += stays ? `.${name}` : `\n${inner}.${name}`;
      text += this.#arguments(args, inner, text.length - text.lastIndexOf("\n"));
    }
    return text;
  }

  #arguments(args: readonly Code[], indent: string, column: number): string {
    const lines = args.map((arg) => this.#line(arg));
    const whole = `(${lines.join(", ")})`;
    if (!lines.includes(undefined) && (column + whole.length < WIDTH || args.length === 0)) return whole;
    const last = this.#bare(args.at(-1) as Code);
    const start = `(${[...lines.slice(0, -1), ""].join(", ")}`;
    const opens = "entries" in last || (args.length === 1 && this.#opens(last));
    if (opens && !lines.slice(0, -1).includes(undefined) && column + start.length < WIDTH - 10)
      return `${start}${this.#print(last, indent, column + start.length)})`;
    const inner = `${indent}  `;
    return `(\n${args.map((arg) => `${inner}${this.#print(arg, inner, inner.length)},\n`).join("")}${indent})`;
  }

  /** Whether the code is one call that ends in a list or a record, as `z.object({ … })` does. */
  #opens(given: Code | undefined): boolean {
    const code = given && this.#bare(given);
    if (code?.kind !== "call") return code !== undefined && "entries" in code;
    return this.#isLibrary(code.callee) && code.args.length === 1 && this.#opens(code.args[0]);
  }

  #isLibrary(code: Code): boolean {
    return code.kind === "member"
      ? this.#isLibrary(code.of)
      : code.kind === "import" && code.name !== "endpoint";
  }

  /** The code on one line, unless it has comments or is far too long. */
  #line(given: Code): string | undefined {
    const code = this.#bare(given);
    switch (code.kind) {
      case "function":
        return code.text;
      case "import":
        this.imports.add(code.name);
        return code.name;
      case "reference": {
        const name = this.#names.get(code.binding);
        return this.defined.has(code.binding) ? name : `z.lazy(() => ${name})`;
      }
      case "member": {
        const owner = this.#line(code.of);
        return owner && `${owner}.${code.name}`;
      }
      default: {
        let line = this.#lines.get(code);
        if (line === undefined) this.#lines.set(code, (line = this.#measure(code)));
        return line || undefined;
      }
    }
  }

  /** Empty for code that has no line. */
  #measure(code: Exclude<Bare, { kind: "function" | "import" | "reference" | "member" }>): string {
    if (code.kind === "value") return literal(code.value);
    const line = code.kind === "call" ? this.#callLine(code) : this.#entriesLine(code);
    return line !== undefined && line.length < WIDTH ? line : "";
  }

  #callLine({ callee, args }: Call): string | undefined {
    const start = this.#line(callee);
    const parts = args.map((arg) => this.#line(arg));
    return start === undefined || parts.includes(undefined) ? undefined : `${start}(${parts.join(", ")})`;
  }

  #entriesLine(code: Extract<Code, { entries: unknown }>): string | undefined {
    if (code.entries.some((entry) => entry.doc || this.#notesOf(entry.code).length > 0)) return undefined;
    const parts = code.entries.map((entry) => this.#line(entry.code));
    if (parts.includes(undefined)) return undefined;
    const text = code.entries.map((entry, index) => startOf(code, entry) + parts[index]).join(", ");
    return code.kind === "list" ? `[${text}]` : text ? `{ ${text} }` : "{}";
  }

  /** Looks through notes, and through references to what has no constant. */
  #bare(code: Code): Bare {
    if (code.kind === "noted") return this.#bare(code.of);
    return code.kind === "reference" && !this.#names.has(code.binding) ? this.#bare(code.binding.code) : code;
  }

  /** The notes in some code, but for those inside its entries. Each is recorded on the way. */
  #notesOf(code: Code, found: Note[] = []): Note[] {
    if (code.kind === "reference" && !this.#names.has(code.binding))
      return this.#notesOf(code.binding.code, found);
    for (const note of code.kind === "noted" ? code.notes : []) {
      this.notes.set(`${note.kind} ${note.message} ${note.place}`, note);
      if (!isTally(note)) found.push(note);
    }
    if (!("entries" in code)) forEachChild(code, (child) => void this.#notesOf(child, found));
    return found;
  }
}

const startOf = (owner: Code, { key }: Entry): string =>
  owner.kind === "list" ? "" : key === undefined ? "..." : `${keyText(key)}: `;
