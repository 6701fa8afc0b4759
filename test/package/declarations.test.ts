import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript-5";
import { describe, expect, test } from "vitest";
import { showError, tsc } from "../support/tsc.js";
import { alone, ENTRY_POINTS, projectIn, withExtras } from "./installed.js";

/** Other packages' declarations are theirs to keep sound. */
const isOurs = (file) => !/node_modules\/(?!tapir-ts\/dist\/)/.test(file);

/** Through the compiler's API, which can leave other packages unchecked and so takes a fraction of the time. */
function tsc5(folder) {
  const { config } = ts.readConfigFile(join(folder, "tsconfig.json"), (file) => readFileSync(file, "utf8"));
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(
    config,
    ts.sys,
    folder,
    {},
    join(folder, "tsconfig.json"),
  );
  const program = ts.createProgram(fileNames, options);
  const files = program.getSourceFiles().filter(({ fileName }) => isOurs(fileName));
  const diagnostics = [...errors, ...files.flatMap((file) => ts.getPreEmitDiagnostics(program, file))];
  // One by one, because emitting the whole program would check the other packages after all.
  for (const file of files) program.emit(file);
  return diagnostics.map(({ file, start = 0, code, messageText }) => ({
    file: file ? relative(folder, file.fileName) : "tsconfig.json",
    line: (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1,
    message: `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
  }));
}

const MODULES = {
  nodenext: { module: "nodenext" },
  bundler: { module: "preserve", moduleResolution: "bundler" },
};
const LIBS = { with: ["es2022", "dom", "dom.iterable", "dom.asynciterable"], without: ["es2022"] };
const LIBRARY = { declaration: true, emitDeclarationOnly: true, skipLibCheck: false, outDir: "out/library" };

describe.each([
  ["5.9", tsc5],
  ["7", tsc],
])("TypeScript %s", (_version, compile) => {
  const errorsIn = async (folder) =>
    (await compile(folder)).filter(({ file }) => isOurs(file)).map(showError);

  test.each(Object.keys(MODULES).flatMap((module) => Object.keys(LIBS).map((dom) => [module, dom])))(
    "a library exports all that it infers, under %s and %s the DOM",
    async (module, dom) => {
      const folder = projectIn(withExtras, "library", {
        ...LIBRARY,
        ...MODULES[module],
        lib: LIBS[dom],
        types: ["node"],
      });
      const everything = ENTRY_POINTS.map((name, index) => `export * as entry${index} from "${name}";\n`);
      writeFileSync(join(folder, "everything.ts"), everything.join(""));
      expect(await errorsIn(folder)).toEqual([]);
    },
  );

  test("a front end needs no types of Node's", async () => {
    const folder = projectIn(alone, "library", { ...LIBRARY, ...MODULES.bundler, lib: LIBS.with, types: [] });
    const config = JSON.parse(readFileSync(join(folder, "tsconfig.json"), "utf8"));
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ ...config, files: ["client.ts"] }));
    expect(await errorsIn(folder)).toEqual([]);
  });

  test("the types survive in the library's own declarations", async () => {
    const folder = projectIn(withExtras, "library", { ...LIBRARY, skipLibCheck: true, types: ["node"] });
    await compile(folder);
    const dependent = join(folder, "out");
    copyFileSync(new URL("fixtures/dependent.ts", import.meta.url), join(dependent, "dependent.ts"));
    const compilerOptions = {
      strict: true,
      target: "es2022",
      module: "nodenext",
      types: ["node"],
      noEmit: true,
    };
    writeFileSync(join(dependent, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    expect(await errorsIn(dependent)).toEqual([]);
  });
});
