import { endpoint, header, ok, query } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";

const SCHEMAS = {
  int: z.int(),
  number: z.number(),
  bigint: z.bigint(),
  boolean: z.boolean(),
  string: z.string(),
  date: z.date(),
  enum: z.enum(["a", "b"]),
  literal: z.literal([1, 2]),
  intOr7: z.int().default(7),
  booleanOrTrue: z.boolean().default(true),
  optionalDate: z.date().optional(),
  enumOrB: z.enum(["a", "b"]).default("b"),
  list: z.array(z.string()),
  ints: z.array(z.int()),
  optionalList: z.array(z.string()).optional(),
  listOrX: z.array(z.string()).default(["x"]),
};

const api = {
  ...Object.fromEntries(
    Object.entries(SCHEMAS).map(([name, schema]) => [
      name,
      endpoint.get(`/${name}`).in({ v: query(schema) }),
    ]),
  ),
  headers: endpoint.get("/headers").in({ v: header("X-Page-Size", z.int()) }),
  inherited: endpoint.get("/inherited").in({
    ["__proto__"]: query(z.string().optional()),
    constructor: header(z.string().optional()),
    v: query(z.record(z.string(), z.record(z.string(), z.string())).optional(), { style: "deepObject" }),
  }),
};

let received;
const endpoints = Object.values(api).map((described) =>
  handle(described, (input) => {
    received = input;
    return ok();
  }),
);

describe.each(WAYS)("under %s", (way) => {
  let server;
  beforeAll(async () => {
    server = await start(endpoints, { way });
  });
  afterAll(() => server.close());

  test.each([
    ["/intOr7?v=0", 0],
    ["/booleanOrTrue?v=false", false],
    ["/boolean?v=TRUE", true],
    ["/boolean?v=False", false],
    ["/boolean?v=1", true],
    ["/boolean?v=0", false],
    ["/intOr7?v=", 7],
    ["/intOr7?v", 7],
    ["/booleanOrTrue?v=", true],
    ["/optionalDate?v=", undefined],
    ["/enumOrB?v=", "b"],
    ["/string?v=", ""],
    ["/int?v=-9007199254740991", -9007199254740991],
    ["/number?v=1.5e3", 1500],
    ["/bigint?v=9007199254740993", 9007199254740993n],
    ["/literal?v=2", 2],
    ["/list?v=a", ["a"]],
    ["/list?v=a,b&v=c", ["a,b", "c"]],
    ["/list", []],
    ["/ints?v=1&v=0", [1, 0]],
    ["/optionalList", undefined],
    ["/listOrX", ["x"]],
    ["/string?v=a+b%20c%2B", "a b c+"],
    ["/string?%76=a=b?", "a=b?"],
    ["/date?v=2026-03-01T12:00:00+02:00", new Date("2026-03-01T10:00:00Z")],
    ["/date?v=2026-03-01T12:00:00.5Z", new Date("2026-03-01T12:00:00.500Z")],
    ["/date?v=2026-03-01", new Date("2026-03-01T00:00:00Z")],
    ["/int?v=1&other=%zz&%zz=1", 1],
  ])("%s gives %o", async (path, v) => {
    expect((await server.get(path)).status).toBe(204);
    expect(received).toStrictEqual({ v });
  });

  test.each([
    "/int",
    "/int?v=",
    "/boolean?v=",
    "/date?v=",
    "/enum?v=",
    "/boolean?v=yes",
    "/number?v=0x10",
    "/number?v=12abc",
    "/number?v=NaN",
    "/number?v=Infinity",
    "/number?v=1e999",
    "/number?v=%201",
    "/int?v=1.5",
    "/int?v=9007199254740993",
    "/int?v=1&v=2",
    "/string?v=a&v=b",
    "/string?v=%zz",
    "/string?v=%FF",
  ])("%s is 400", async (path) => {
    expect(await server.get(path)).toMatchObject({
      status: 400,
      body: { errors: [{ in: "query", name: "v" }] },
    });
  });

  test.each([
    ["2026-02-30", "RFC 3339 date, such as 2026-03-01"],
    ["01/02/2026", "RFC 3339 date, such as 2026-03-01"],
    ["2026-03-01T12:00:00", "needs an offset"],
  ])("the date %s is refused with the form wanted", async (text, wanted) => {
    expect((await server.get(`/date?v=${text}`)).body.errors[0].message).toContain(wanted);
  });

  test("a header's name is the same in any letter case, and undeclared ones are ignored", async () => {
    await server.get("/headers", { headers: { "x-PAGE-size": "5", "x-other": "1", cookie: "a=%zz" } });
    expect(received).toStrictEqual({ v: 5 });
  });

  test("no name changes a prototype or finds what objects inherit", async () => {
    expect((await server.get("/inherited?__proto__=a&v[__proto__][admin]=1&v[a][__proto__]=1")).status).toBe(
      204,
    );
    expect(Object.getPrototypeOf(received)).toBe(Object.prototype);
    expect(Object.entries(received)).toEqual([
      ["__proto__", "a"],
      ["constructor", undefined],
      ["v", { a: {} }],
    ]);
    expect([received.v.admin, {}.admin]).toEqual([undefined, undefined]);
  });

  test.each(["listOrX", "optionalList"])(
    "the client refuses an empty list that %s would read as another value",
    async (name) => {
      await expect(createClient(api[name], { baseUrl: server.url })({ v: [] })).rejects.toMatchObject({
        kind: "input",
      });
    },
  );
});
