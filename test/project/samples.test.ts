import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { root } from "../support/run.js";
import { showError, tsc } from "../support/tsc.js";
import { examplesOf, SOURCES } from "./doc-comments.js";
import { modulesOf, PAGES } from "./markdown.js";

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

const PLANTED_SOURCE = `/**
 * @example
 * \`\`\`ts
 * const count = 1;
 * \`\`\`
 * @example With a title
 * \`\`\`ts
 * console.log(count);
 * \`\`\`
 */`;

const WITH_EXAMPLES = Object.keys(SOURCES).filter((path) => examplesOf(SOURCES[path]).length > 0);

// ts-rest needs zod 3, so it is not installed here. test/package/recipes.test.ts compiles that page.
const COMPILED_PAGES = Object.keys(PAGES).filter((path) => path !== "docs/from-ts-rest.md");

/** Each page and each source file gets a folder, with its samples as the files. */
function* samples() {
  const pages = [...COMPILED_PAGES.map((path) => [path, PAGES[path]]), ["planted.md", PLANTED]];
  for (const [path, page] of pages) {
    for (const [name, code] of modulesOf(page)) yield [`${path}/${name}`, code];
  }
  for (const [path, source] of Object.entries({ ...SOURCES, "planted.ts": PLANTED_SOURCE })) {
    for (const [index, code] of examplesOf(source).entries()) yield [`${path}/${index}.ts`, code ?? ""];
  }
}

function writeProject(folder) {
  for (const [path, code] of samples()) {
    const file = join(folder, "pages", path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
  const config = { extends: join(root, "tsconfig.json"), include: ["pages", join(root, "examples")] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
}

let errors;

beforeAll(async () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tapir-samples-")));
  const pageOf = (file) =>
    /^pages\/(.*?\.(?:md|ts))\//.exec(file)?.[1] ?? relative(root, resolve(folder, file));
  try {
    writeProject(folder);
    errors = (await tsc(folder)).map((error) => ({ ...error, file: pageOf(error.file) }));
  } finally {
    rmSync(folder, { recursive: true });
  }
});

const errorsIn = (isWanted) => errors.filter(({ file }) => isWanted(file)).map(showError);

test.each(COMPILED_PAGES)("the samples of %s compile", (path) => {
  expect(errorsIn((file) => file === path)).toEqual([]);
});

test.each(WITH_EXAMPLES)("each @example of %s is a ts block that compiles by itself", (path) => {
  expect(examplesOf(SOURCES[path])).not.toContain(undefined);
  expect(errorsIn((file) => file === path)).toEqual([]);
});

test("the examples compile, and so does all that they and the samples import", () => {
  const hasOwnTest = (file) => file.endsWith(".md") || [...WITH_EXAMPLES, "planted.ts"].includes(file);
  expect(errorsIn((file) => !hasOwnTest(file))).toEqual([]);
});

// This also fails when a syntax error on some page has kept the compiler from checking types at all.
test("a mistake in a sample is reported at its page and line", () => {
  expect(errorsIn((file) => file === "planted.md").sort()).toEqual([
    "planted.md:13: TS2322: Type 'number' is not assignable to type 'string'.",
    "planted.md:5: TS2322: Type 'string' is not assignable to type 'number'.",
  ]);
});

test("a mistake in an @example is reported at its file and line", () => {
  expect(errorsIn((file) => file === "planted.ts")).toEqual([
    "planted.ts:8: TS2304: Cannot find name 'count'.",
  ]);
});
