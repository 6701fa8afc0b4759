import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { type Command, print } from "./command.js";
import { save } from "./save.js";

export const importCommand: Command = {
  summary: "Write a module of endpoints from an OpenAPI or Swagger document.",
  operands: ["document"],
  flags: {
    out: { value: "file", description: "Write to this .ts file, not to standard output." },
    check: { value: "file", description: "Write nothing, and exit 1 if this file is stale." },
    tag: {
      value: "name",
      repeats: true,
      description: "Take only the operations with this tag. May be repeated.",
    },
    operation: { value: "id", repeats: true, description: "Take only this operation. May be repeated." },
    int64: { value: "number|bigint", description: "What a 64-bit integer becomes. number by default." },
    strict: { description: "Write nothing, and exit 1, if anything is loosened, assumed or left out." },
  },
  async run(
    [path = ""],
    { out, check, int64 = "number", strict },
    { tag: tags = [], operation: operations = [] },
  ) {
    if (out !== undefined && check !== undefined) throw new Error("Give --out or --check, not both.");
    if (out !== undefined && !/\.[cm]?ts$/i.test(out)) throw new Error(`${out}: --out must name a .ts file.`);
    if (int64 !== "number" && int64 !== "bigint") throw new Error("--int64 must be number or bigint.");
    if (/^https?:\/\//i.test(path))
      throw new Error(`${path}: a URL is never fetched. Download the document first.`);
    const { importOpenApi, isTally, summaryOf } = await import("../openapi/import/index.js");
    const imported = importOpenApi(path, { tags, operations, int64 });
    // Standard output is kept for the module, unless that goes to a file.
    const tell = out === undefined && check === undefined ? warn : print;
    if (strict !== undefined && !imported.notes.every(isTally)) {
      warn([...summaryOf(imported).slice(0, -1), "Nothing was written, because of --strict."]);
      return 1;
    }
    if (check !== undefined) return checkFile(check, imported.text);
    if (out === undefined) process.stdout.write(imported.text);
    else await save(out, imported.text);
    tell(summaryOf(imported));
    return 0;
  },
};

const warn = (lines: readonly string[]): void => void process.stderr.write(`${lines.join("\n")}\n`);

async function checkFile(path: string, text: string): Promise<number> {
  if (!existsSync(path)) throw new Error(`${path}: there is no such file`);
  // Git may have changed the line endings.
  const isFresh = (await readFile(path, "utf8")).replaceAll("\r\n", "\n") === text;
  print([
    isFresh ? `${path} is up to date.` : `${path} is stale. Write it again with --out in place of --check.`,
  ]);
  return isFresh ? 0 : 1;
}
