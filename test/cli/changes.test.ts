import { expect, test } from "vitest";
import { describeChanges } from "../../src/cli/changes.js";
import { changesBetween } from "../../src/openapi/diff/documents.js";
import { document, json, object, ref } from "../openapi/diff/documents.js";

const [string, integer] = [{ type: "string" }, { type: "integer" }];

function shop({ title = string, states = ["new"], pages = {}, limit = 100, gone = ["/old", "/older"] }) {
  const gives = (schema) => ({
    get: {
      parameters: [{ name: "limit", in: "query", schema: { ...integer, maximum: limit } }],
      responses: { 200: json(schema) },
    },
  });
  const paths = {
    "/book": gives(ref("Book")),
    "/books": gives({ type: "array", items: ref("Book") }),
    "/shelf": gives(object({ first: ref("Book"), state: { allOf: [ref("State")] } })),
    "/rare": gives({ allOf: [ref("Book"), object({ price: integer })] }),
    "/inline": gives(object({ ...pages })),
    "/inlines": gives(object({ one: object({ ...pages }) })),
    ...Object.fromEntries(gone.map((path) => [path, { get: {} }])),
  };
  return document(paths, {
    schemas: { Book: object({ title: { ...title }, state: ref("State") }), State: { enum: states } },
  });
}

const report = (edit, all = false) => describeChanges(changesBetween(shop({}), shop(edit)), all);

test("each edit is told once, with the operations that it affects", () => {
  expect(
    report({ title: integer, states: ["new", "used"], pages: { pages: integer }, limit: 50, gone: [] }),
  ).toEqual([
    "5 breaking changes:",
    "  the query parameter limit changed its maximum from 100 to 50",
    "    in 6 operations: GET /book, GET /books, GET /shelf and 3 more",
    "  Book.title changed its type from string to integer",
    "    in 4 operations: GET /book, GET /books, GET /shelf and 1 more",
    '  State now allows "used"',
    "    in 4 operations: GET /book, GET /books, GET /shelf and 1 more",
    "  GET /old: the operation was removed",
    "  GET /older: the operation was removed",
    "1 compatible change:",
    "  pages was added",
    "    in 2 operations: GET /inline, GET /inlines",
  ]);
});

test("all of them can be listed", () => {
  expect(report({ pages: { pages: integer } }, true)).toEqual([
    "2 compatible changes:",
    "  GET /inline: pages in the 200 response was added",
    "  GET /inlines: one.pages in the 200 response was added",
  ]);
});
