import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { root } from "../support/run.js";
import { showError, tsc } from "../support/tsc.js";
import { blocksOf, PAGES } from "./markdown.js";

const PLANTED = `# Two mistakes

\`\`\`ts
// count.ts
export const count: number = "one";
\`\`\`

\`\`\`ts
import { count } from "./count.js";
\`\`\`

\`\`\`ts
const name: string = count;
\`\`\`
`;

/**
 * The blocks of a page are one module, except that a block which starts with `// name.ts` is a file of
 * its own. Code keeps the line that it has on the page, so an error's line is the page's.
 */
function modulesOf(page) {
  const modules = new Map();
  for (const { language, code, line } of blocksOf(page)) {
    if (language !== "ts" && language !== "typescript") continue;
    const name = /^ *\/\/ (\w[\w./-]*\.ts)\b/.exec(code)?.[1] ?? "_page.ts";
    const before = modules.get(name) ?? "";
    modules.set(name, before + "\n".repeat(line + 1 - before.split("\n").length) + code);
  }
  return modules;
}

function writeProject(folder, pages) {
  for (const [path, page] of Object.entries(pages)) {
    for (const [name, code] of modulesOf(page)) {
      const file = join(folder, "pages", path, name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, code);
    }
  }
  const config = { extends: join(root, "tsconfig.json"), include: ["pages", join(root, "examples")] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
}

let errors;

beforeAll(async () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tapir-samples-")));
  const pageOf = (file) => /^pages\/(.*?\.md)\//.exec(file)?.[1] ?? relative(root, resolve(folder, file));
  try {
    writeProject(folder, { ...PAGES, "planted.md": PLANTED });
    errors = (await tsc(folder)).map((error) => ({ ...error, file: pageOf(error.file) }));
  } finally {
    rmSync(folder, { recursive: true });
  }
});

const errorsIn = (isWanted) => errors.filter(({ file }) => isWanted(file)).map(showError);

test.each(Object.keys(PAGES))("the samples of %s compile", (path) => {
  expect(errorsIn((file) => file === path)).toEqual([]);
});

test("the examples compile, and so does all that they and the samples import", () => {
  expect(errorsIn((file) => !file.endsWith(".md"))).toEqual([]);
});

// This also fails when a syntax error on some page has kept the compiler from checking types at all.
test("a mistake in a sample is reported at its page and line", () => {
  expect(errorsIn((file) => file === "planted.md").sort()).toEqual([
    "planted.md:13: TS2322: Type 'number' is not assignable to type 'string'.",
    "planted.md:5: TS2322: Type 'string' is not assignable to type 'number'.",
  ]);
});
