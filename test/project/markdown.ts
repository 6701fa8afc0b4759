import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/run.js";

const pagesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md") && !name.includes("node_modules"))
    .map((name) => `${folder}/${name}`);

/** The text of every page that people read, by its path in the repository. */
export const PAGES = Object.fromEntries(
  [
    ...readdirSync(root).filter((name) => /^(README|CONTRIBUTING)\.md$/.test(name)),
    ...["docs", "examples"].flatMap(pagesIn),
  ].map((path) => [path, readFileSync(join(root, path), "utf8")]),
);

const FENCED = /^ *(?<fence>`{3,})(?<language>\w*).*\n(?<code>[^]*?)^ *\k<fence> *$/gm;

/** The fenced blocks of a page. `line` counts the lines before a block's code. */
export function blocksOf(page) {
  return [...page.matchAll(FENCED)].map(({ groups, index }) => ({
    language: groups.language,
    code: groups.code,
    line: page.slice(0, index).split("\n").length,
  }));
}

export function linksOf(page) {
  const prose = page.replace(FENCED, "").replace(/`[^`\n]*`/g, "");
  const links = prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm);
  return [...links].map(([, inline, reference, html]) => inline ?? reference ?? html);
}

/** The anchors that GitHub gives to the headings of a page. */
export function anchorsOf(page) {
  const slugs = [...page.replace(FENCED, "").matchAll(/^#+ +(.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats ? `${slug}-${repeats}` : slug;
  });
}

/** The name that a block gives itself in its first line, as in `// main.ts`. */
export const fileNameOf = (code) => /^ *(?:\/\/|#) (\w[\w./-]*\.(?:[cm]?[jt]s|json|yaml))\b/.exec(code)?.[1];

/**
 * The TypeScript files of a page. Its blocks are one module, except that a block which starts with
 * `// name.ts` goes to that file. One that starts with `// name.ts, replaced` starts the file afresh.
 * Code keeps the line that it has on the page, so an error's line is the page's.
 */
export function modulesOf(page) {
  const modules = new Map();
  for (const { language, code, line } of blocksOf(page)) {
    if (language !== "ts" && language !== "typescript") continue;
    const name = fileNameOf(code) ?? "_page.ts";
    const before = code.startsWith(`// ${name}, replaced`) ? "" : (modules.get(name) ?? "");
    modules.set(name, before + "\n".repeat(line + 1 - before.split("\n").length) + code);
  }
  return modules;
}

/** A page's second-level section, from its heading to the next. */
export function sectionOf(page, heading) {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  if (!section) throw new Error(`There is no section "${heading}".`);
  return section;
}
