import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/run.js";
import { blocksOf } from "./markdown.js";

/** The text of every source file, by its path in the repository. */
export const SOURCES = Object.fromEntries(
  readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => [`src/${name}`, readFileSync(join(root, "src", name), "utf8")]),
);

/**
 * The code of each `@example` in a source file, on the lines that it has there. It is undefined for an
 * example with no `ts` block.
 */
export function examplesOf(source) {
  return [...source.matchAll(/(?<=\* )@example\b[^]*?(?=\* @example\b|\*\/)/g)].flatMap(
    ({ 0: tag, index }) => {
      const linesBefore = source.slice(0, index).replace(/.+/g, "");
      const blocks = blocksOf(linesBefore + tag.replace(/^ *\* ?/gm, "")).filter(
        ({ language }) => language === "ts",
      );
      return blocks.length ? blocks.map(({ code, line }) => "\n".repeat(line) + code) : [undefined];
    },
  );
}
