import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/run.js";
import { anchorsOf, linksOf, PAGES } from "./markdown.js";

function resolves(link, from) {
  const [path, anchor] = link.split("#");
  const target = join(root, path ? join(dirname(from), decodeURI(path)) : from);
  if (!existsSync(target)) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(readFileSync(target, "utf8")).includes(anchor);
}

const brokenLinks = (path, page) =>
  linksOf(page).filter((link) => !URL.canParse(link) && !resolves(link, path));

test.each(Object.keys(PAGES))("the relative links of %s lead somewhere", (path) => {
  expect(brokenLinks(path, PAGES[path])).toEqual([]);
});

test("a link to a missing file or heading is found", () => {
  const page = `[a](../LICENSE) [b](gone.md) [c](../CONTRIBUTING.md#checks) [d](../CONTRIBUTING.md#gone)
    [e](https://example.com/gone.md) \`handlers[name](input)\``;
  expect(brokenLinks("docs/page.md", page)).toEqual(["gone.md", "../CONTRIBUTING.md#gone"]);
});
