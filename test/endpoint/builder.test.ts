import { attributeKey, endpoint, header, json, query } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";

test("each call gives a new endpoint and leaves the base as it was", () => {
  const base = endpoint.prefix("/shops/{shop}/").tag("shops").errorOut(404);
  const get = base
    .prefix("/books")
    .get("/{id}", { id: z.int() })
    .tag("books")
    .summary("One book")
    .deprecated();
  expect(base.definition).toMatchObject({
    method: undefined,
    pathTemplate: "/shops/{shop}",
    tags: ["shops"],
  });
  expect(get.definition).toMatchObject({
    method: "GET",
    pathTemplate: "/shops/{shop}/books/{id}",
    tags: ["shops", "books"],
    summary: "One book",
    deprecated: true,
    inputs: [{ key: "shop" }, { key: "id" }],
    errors: [{ status: 404 }],
  });
});

test("the definition is frozen all the way down", () => {
  const built = endpoint
    .get("/{id}")
    .in({ q: query(z.string()) })
    .out(json(z.int()))
    .limits({ depth: 3 });
  const { inputs, successes, segments, limits } = built.definition;
  const [output] = successes;
  const pieces = [
    built,
    built.definition,
    inputs,
    inputs[1],
    inputs[1].part,
    segments[0],
    limits,
    output,
    output.slots,
    output.slots[0],
    output.slots[0].part.formats[0],
  ];
  expect(pieces.filter((piece) => !Object.isFrozen(piece))).toEqual([]);
});

test("with no success declared there is 204, and each .out adds one", () => {
  const statuses = (built) => built.definition.successes.map(({ status }) => status);
  expect(statuses(endpoint.get("/"))).toEqual([204]);
  expect(statuses(endpoint.get("/").out(json(z.int())).out(304))).toEqual([200, 304]);
});

test("a parameter's name defaults to its key", () => {
  const { inputs } = endpoint
    .get("/")
    .in({ limit: query(z.int()), tags: query("tag", z.string()) }).definition;
  expect(inputs.map(({ key, name }) => [key, name])).toEqual([
    ["limit", "limit"],
    ["tags", "tag"],
  ]);
});

test("an attribute is found by its own key, and the last value wins", () => {
  const [role, namesake] = [attributeKey("role"), attributeKey("role")];
  const built = endpoint.attribute(role, "reader").get("/").attribute(role, "admin");
  expect([built.attribute(role), built.attribute(namesake)]).toEqual(["admin", undefined]);
});

test("show gives one line", () => {
  expect([endpoint.get("/books/{id}").show(), endpoint.post("/").name("add").show()]).toEqual([
    "GET /books/{id}",
    "add (POST /)",
  ]);
});

test.each([
  [() => endpoint.get("books"), "INVALID_PATH", "start with a slash"],
  [() => endpoint.get("/books/:id"), "INVALID_PATH", "Write a capture as {id}"],
  [() => endpoint.get("/books?limit=1"), "INVALID_PATH", "books?limit=1"],
  [() => endpoint.get("/a//b"), "INVALID_PATH", 'segment ""'],
  [() => endpoint.get("/a/../b"), "INVALID_PATH", 'segment ".."'],
  [() => endpoint.get("/{a}.{b}"), "INVALID_PATH", "at most one {capture}"],
  [() => endpoint.get("/{*rest}/a"), "INVALID_PATH", "alone and last"],
  [() => endpoint.prefix("/{*rest}").get("/a"), "INVALID_PATH", "alone and last"],
  [() => endpoint.get("/{id}", { key: z.int() }), "INVALID_PATH", "no capture {key}"],
  [() => endpoint.get("/a").post("/b"), "INVALID_PATH", "already has a method"],
  [() => endpoint.in({ limit: z.int() }), "INVALID_PART", '"limit" is not one'],
  [() => endpoint.in(json(z.int())), "INVALID_PART", "a record of parts"],
  [() => endpoint.out(z.int()), "INVALID_PART", "json(schema)"],
  [() => endpoint.out({ q: query(z.int()) }), "INVALID_PART", '"q" is not one'],
  [() => endpoint.securityIn({ key: header(z.string()) }), "INVALID_PART", '"key" is not one'],
  [() => json({ title: z.string() }), "INVALID_PART", "json() needs a zod 4 schema"],
  [() => endpoint.limits({ depth: -1 }), "INVALID_OPTION", "0 or more"],
])("%s fails where it is written", (build, code, message) => {
  expect(build).toThrow(
    expect.objectContaining({
      code,
      message: expect.stringContaining(message),
      stack: expect.stringContaining(`TapirError [${code}]: `),
    }),
  );
});

test("an error with no status is refused at once", () => {
  expect(() => endpoint.get("/").errorOut(json(z.string()))).toThrow(".errorOut() takes a status first");
});
