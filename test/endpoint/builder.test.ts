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

test("a base passes its objective on, and an endpoint may replace a part of it", () => {
  const base = endpoint.objective({ availability: 0.999, latency: { ms: 250, share: 0.99 } });
  expect(base.get("/").objective({ latency: { ms: 1000, share: 0.9 } }).definition.objective).toEqual({
    availability: 0.999,
    latency: { ms: 1000, share: 0.9 },
  });
});

test.each([
  [endpoint.get("/orders/"), "/orders", true],
  [endpoint.get("/orders"), "/orders", false],
  [endpoint.get("/"), "/", false],
  [endpoint.prefix("/orders").get("/"), "/orders", false],
  [endpoint.prefix("/orders/").get("/"), "/orders", true],
  [endpoint.prefix("/orders/").get("/{id}"), "/orders/{id}", false],
])("a declared last slash is kept beside the template: %#", ({ definition }, pathTemplate, trailingSlash) => {
  expect(definition).toMatchObject({ pathTemplate, trailingSlash });
});

test("a response keeps its description and examples, with or without a status", () => {
  const notes = { description: "The count", examples: { none: 0 } };
  const { successes, errors } = endpoint
    .out(json(z.int()), notes)
    .out(201, json(z.int()), notes)
    .errorOut(404, undefined, { description: "No such shelf" }).definition;
  expect([...successes, ...errors]).toMatchObject([
    { status: 200, ...notes },
    { status: 201, ...notes },
    { status: 404, slots: [], description: "No such shelf" },
  ]);
});

test("show gives one line", () => {
  expect([endpoint.get("/books/{id}").show(), endpoint.post("/").name("add").show()]).toEqual([
    "GET /books/{id}",
    "add (POST /)",
  ]);
});

test.each([
  [() => endpoint.get("books"), "INVALID_PATH", "start with a slash"],
  [() => endpoint.get("/books/:id"), "INVALID_PATH", "Write a path parameter as {id}"],
  [() => endpoint.get("/books?limit=1"), "INVALID_PATH", "books?limit=1"],
  [() => endpoint.get("/a//b"), "INVALID_PATH", 'segment ""'],
  [() => endpoint.get("/a/../b"), "INVALID_PATH", 'segment ".."'],
  [() => endpoint.get("/{a}.{b}"), "INVALID_PATH", "at most one {parameter}"],
  [() => endpoint.get("/{*rest}/a"), "INVALID_PATH", "alone and last"],
  [() => endpoint.prefix("/{*rest}").get("/a"), "INVALID_PATH", "alone and last"],
  [() => endpoint.get("/{id}", { key: z.int() }), "INVALID_PATH", "no parameter {key}"],
  [() => endpoint.get("/a").post("/b"), "INVALID_PATH", "already has a method"],
  [() => endpoint.in({ limit: z.int() }), "INVALID_PART", '"limit" is not one'],
  [() => endpoint.in(json(z.int())), "INVALID_PART", "a record of parts"],
  [() => endpoint.out(z.int()), "INVALID_PART", "json(schema)"],
  [() => endpoint.out({ q: query(z.int()) }), "INVALID_PART", '"q" is not one'],
  [() => endpoint.securityIn({ key: header(z.string()) }), "INVALID_PART", '"key" is not one'],
  [() => json({ title: z.string() }), "INVALID_PART", "json() needs a zod 4 schema"],
  [() => endpoint.out("2XX", json(z.int())), "INVALID_STATUS", "Only .errorOut() takes a range"],
  [() => endpoint.out(200, undefined, { summary: "" }), "INVALID_OPTION", 'no option "summary"'],
  [() => endpoint.out(json(z.int()), { examples: [1] }), "INVALID_OPTION", "examples by name"],
  [() => endpoint.errorOut(404, undefined, { description: 1 }), "INVALID_OPTION", "to be a string"],
  [() => endpoint.objective({}), "INVALID_OPTION", "availability, latency or both"],
  [() => endpoint.objective({ availability: 99.9 }), "INVALID_OPTION", "0.999 for 99.9%"],
  [() => endpoint.objective({ latency: { ms: 250 } }), "INVALID_OPTION", "latency.share"],
  [() => endpoint.objective({ latency: { ms: 0, share: 0.9 } }), "INVALID_OPTION", "latency.ms"],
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
