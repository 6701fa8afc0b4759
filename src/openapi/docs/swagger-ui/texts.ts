import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { SWAGGER_UI_FILES } from "./names.js";

const read = (name: string) =>
  readFileSync(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`), "utf8");

/**
 * The text of each file, from a development dependency. The build replaces this module with one that holds
 * the texts themselves, so the package reads no file and a bundler takes them along.
 */
export const TEXTS: Readonly<Record<string, string>> = Object.fromEntries(
  Object.keys(SWAGGER_UI_FILES).map((name) => [name, read(name)]),
);
