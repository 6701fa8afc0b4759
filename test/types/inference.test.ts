import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript-5";
import { beforeAll, describe, expect, test } from "vitest";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

const refusals = ["refused.ts", "mistaken.ts"].flatMap((file) =>
  readFileSync(at(`samples/${file}`), "utf8")
    .split("\n")
    .flatMap((text, index) => {
      const [code, message] = text.trim().split("; // ");
      return message ? [{ code, message, place: `${file}(${index + 1},` }] : [];
    }),
);

describe.each(["typescript-5", "typescript"])("with %s", (compiler) => {
  let errors;
  beforeAll(() => {
    const tsc = at(`../../node_modules/${compiler}/bin/tsc`);
    const { stdout } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
      cwd: at("samples"),
      encoding: "utf8",
    });
    errors = stdout.split(/^(?=\S)/m).filter(Boolean);
  });

  test("all that should be inferred is", () => {
    expect(errors.filter((error) => !refusals.some(({ place }) => error.startsWith(place)))).toEqual([]);
  });

  test.each(refusals)("$code is refused in under 1,200 characters", ({ message, place }) => {
    const printed = errors.filter((error) => error.startsWith(place)).join("");
    expect(printed).toContain(message);
    expect(printed.length).toBeLessThan(1200);
  });
});

test("hovering over an input or a result shows plain records", () => {
  const file = at("samples/hovered.ts");
  const { options } = ts.getParsedCommandLineOfConfigFile(at("samples/tsconfig.json"), {}, ts.sys);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFileSync(name, "utf8")),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const hover = (word) => {
    const { displayParts } = service.getQuickInfoAtPosition(file, readFileSync(file, "utf8").indexOf(word));
    return ts.displayPartsToString(displayParts).replace(/\s+/g, " ");
  };
  expect(hover("input")).toBe("(parameter) input: { limit: number; tags: string[] | undefined; }");
  expect(hover("result")).toBe(
    "const result: { ok: true; status: 200; value: { id: number; title: string; added: Date; }; headers: Headers; } " +
      "| { ok: false; status: 404; error: { message: string; }; headers: Headers; }",
  );
});
