import { readFileSync } from "node:fs";
import { join } from "node:path";
import { endpoint, verify } from "tapir-ts";
import { expect, test } from "vitest";
import { root } from "../support/run.js";
import { SOURCES } from "./doc-comments.js";
import { PAGES, sectionOf } from "./markdown.js";

const page = PAGES["docs/errors.md"];
const firstCells = (text) => [...text.matchAll(/^\| `(.+?)` /gm)].map(([, cell]) => cell.replace("\\|", "|"));
const compileErrors = firstCells(sectionOf(page, "Compile errors"));

test("the page has a row for each code, and for no other", () => {
  const codes = SOURCES["src/endpoint/error.ts"].match(/(?<=\| ")[A-Z_]+/g);
  const rows = firstCells(page).filter((cell) => !compileErrors.includes(cell));
  expect(new Set(rows)).toEqual(new Set(codes));
});

test("the message that it shows is the real one", () => {
  const [{ code, message }] = verify({
    get: endpoint.get("/books/{id}"),
    bySlug: endpoint.get("/books/{slug}"),
  });
  expect(page).toContain(`TapirError [${code}]: ${message}\n`);
});

// test/types holds the compilers to the comments of these samples.
const expected = ["refused.ts", "mistaken.ts"].flatMap((name) =>
  readFileSync(join(root, "test/types/samples", name), "utf8").match(/(?<=; \/\/ ).*/g),
);

test.each(compileErrors)("a type test expects the compile error %s", (text) => {
  expect(expected.join("\n")).toContain(text);
});
