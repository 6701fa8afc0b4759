import { endpoint, form, json, query } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import { documentOf, ref, schemasOf, withCode } from "./documents.js";

const named = (id, shape) => z.object(shape).meta({ id });
const namesIn = (api) => Object.keys(documentOf(api, { refusals: false }).components.schemas);

test("a schema that is the same both ways is one component", () => {
  const { request, response, components } = schemasOf(named("Book", { added: z.date() }));
  expect([request, response]).toEqual([ref("Book"), ref("Book")]);
  expect(Object.keys(components)).toEqual(["Book"]);
});

test("a difference splits the schema that has it and those that hold it, and no other", () => {
  const Book = named("Book", {
    author: named("Author", {}),
    stock: named("Stock", { count: z.int().default(0) }),
  });
  const { request, components } = schemasOf(named("Shelf", { books: z.array(Book) }));
  expect(Object.keys(components)).toEqual([
    "Author",
    "Book",
    "BookInput",
    "Shelf",
    "ShelfInput",
    "Stock",
    "StockInput",
  ]);
  expect(request).toEqual(ref("ShelfInput"));
  expect(components.BookInput.properties).toEqual({ author: ref("Author"), stock: ref("StockInput") });
});

test("a schema that only requests use keeps its id", () => {
  expect(namesIn(endpoint.post("/").in({ value: json(named("Draft", { n: z.int().default(0) })) }))).toEqual([
    "Draft",
  ]);
});

test("a schema gets a component for text only where text changes it", () => {
  const [Size, Page] = [z.enum(["s", "l"]).meta({ id: "Size" }), named("Page", { n: z.int().nullable() })];
  const described = endpoint
    .post("/")
    .in({ size: query(Size), page: form(Page) })
    .out(json(z.tuple([Size, Page])));
  expect(namesIn(described)).toEqual(["Page", "PageFormInput", "Size"]);
});

test("a made-up name gives way to an id", () => {
  const { components } = schemasOf(named("Book", { n: z.int().default(0), input: named("BookInput", {}) }));
  expect(components.BookInput.properties).toEqual({});
  expect(components.BookInput2.required).toEqual(["input"]);
  const own = documentOf(endpoint.get("/").out(json(named("Refusal", {})))).components.schemas;
  expect(own.Refusal.properties).toEqual({});
  expect(own.Refusal2.required).toEqual(["type", "title", "status"]);
});

test("schemas that contain each other are one component each", () => {
  const Author: any = named("Author", { books: z.lazy(() => z.array(Book)) });
  const Book = named("Book", { author: Author });
  const { components } = schemasOf(Book);
  expect(Object.keys(components)).toEqual(["Author", "Book"]);
  expect(components.Author.properties.books.items).toEqual(ref("Book"));
});

test("a recursive schema with no id is named after where it is", () => {
  const Tree = z.object({
    get children() {
      return z.array(Tree);
    },
  });
  const { response, components } = schemasOf(z.object({ tree: Tree }));
  expect(response.properties.tree).toEqual(ref("EchoRequestTree"));
  expect(components).toEqual({
    EchoRequestTree: {
      type: "object",
      properties: { children: { type: "array", items: ref("EchoRequestTree") } },
      required: ["children"],
    },
  });
});

test("a discriminated union maps each tag to a component", () => {
  const options = [
    named("Cat", { kind: z.literal("cat") }),
    z.object({ kind: z.enum(["dog", "wolf"]) }),
  ] as const;
  expect(schemasOf(z.discriminatedUnion("kind", options).meta({ id: "Pet" })).components.Pet).toEqual({
    oneOf: [ref("Cat"), ref("PetDog")],
    discriminator: {
      propertyName: "kind",
      mapping: { cat: ref("Cat").$ref, dog: ref("PetDog").$ref, wolf: ref("PetDog").$ref },
    },
  });
});

test.for<[string, any]>([
  ["not a string", z.literal(true)],
  ["optional", z.literal("b").optional()],
])("a union whose tag is %s has no discriminator", ([, tag]) => {
  const union = z.discriminatedUnion("kind", [z.object({ kind: z.literal("a") }), z.object({ kind: tag })]);
  expect(Object.keys(schemasOf(union).request)).toEqual(["anyOf"]);
});

test("an id is made fit for a component's key", () => {
  expect(schemasOf(named("Page<Book>", {})).request).toEqual(ref("Page_Book_"));
});

const both = (first, second) =>
  endpoint
    .post("/")
    .in({ value: json(first) })
    .out(json(second));

test.for<[string, any, any]>([
  ["in their fields", named("Book", { a: z.int() }), named("Book", { b: z.int() })],
  ["only in what they refer to", named("Book", { a: named("A", {}) }), named("Book", { a: named("B", {}) })],
])("two schemas under one id that differ %s are an error", ([, first, second]) => {
  expect(() => documentOf(both(first, second))).toThrow(withCode("DUPLICATE_COMPONENT", /id "Book"/));
});

test("two equal schemas under one id are one component", () => {
  expect(namesIn(both(named("Book", { a: z.int() }), named("Book", { a: z.int() })))).toEqual(["Book"]);
});
