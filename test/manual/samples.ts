import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { modulesOf, PAGES } from "../project/markdown.js";
import { root } from "../support/run.js";

/** Saves the files of a page, and gives a function that imports one. A server in them takes a free port. */
export function samplesOf(path) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tapir-manual-")));
  afterAll(() => rmSync(folder, { recursive: true }));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  for (const [name, code] of modulesOf(PAGES[path])) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code.replace("port: 8080", "port: 0"));
  }
  return (name) => import(join(folder, name));
}
