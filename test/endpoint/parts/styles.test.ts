import { cookie, endpoint, header, ok, query } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { served } from "../served.js";

const KINDS = {
  empty: [z.string(), ""],
  string: [z.string(), "blue"],
  array: [z.array(z.string()), ["blue", "black", "brown"]],
  object: [z.object({ R: z.int(), G: z.int(), B: z.int() }), { R: 100, G: 200, B: 150 }],
};

// OpenAPI 3.1.1, "Style Examples".
const QUERIES = [
  ["form", false, "empty", "color="],
  ["form", false, "string", "color=blue"],
  ["form", false, "array", "color=blue,black,brown"],
  ["form", false, "object", "color=R,100,G,200,B,150"],
  ["form", true, "empty", "color="],
  ["form", true, "string", "color=blue"],
  ["form", true, "array", "color=blue&color=black&color=brown"],
  ["form", true, "object", "R=100&G=200&B=150"],
  ["spaceDelimited", false, "array", "color=blue%20black%20brown"],
  ["spaceDelimited", false, "object", "color=R%20100%20G%20200%20B%20150"],
  ["pipeDelimited", false, "array", "color=blue%7Cblack%7Cbrown"],
  ["pipeDelimited", false, "object", "color=R%7C100%7CG%7C200%7CB%7C150"],
  ["deepObject", true, "object", "color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150"],
] as const;

const SIMPLE = [
  [false, "string", "blue"],
  [false, "array", "blue,black,brown"],
  [false, "object", "R,100,G,200,B,150"],
  [true, "string", "blue"],
  [true, "array", "blue,black,brown"],
  [true, "object", "R=100,G=200,B=150"],
] as const;

describe.each(WAYS)("under %s", (way) => {
  /** Calls through the client, and gives the request as it arrived. */
  async function requestFor(description, color) {
    let seen;
    await using server = await served(description, (_, { request }) => ((seen = request), ok()), { way });
    await server.call({ color });
    expect(server.inputs).toEqual([{ color }]);
    return { url: seen.url.slice(server.prefix.length), headers: seen.headers };
  }
  const taking = (part) => endpoint.get("/it").in({ color: part });

  test.each(QUERIES)(
    "a query of style %s, explode %s, spells the %s as %s",
    async (style, explode, kind, text) => {
      const [schema, value]: any = KINDS[kind];
      expect((await requestFor(taking(query(schema, { style, explode })), value)).url).toBe(`/it?${text}`);
    },
  );

  test.each(SIMPLE)("a header with explode %s spells the %s as %s", async (explode, kind, text) => {
    const [schema, value]: any = KINDS[kind];
    expect((await requestFor(taking(header(schema, { explode })), value)).headers.color).toBe(text);
  });

  test.each(SIMPLE.slice(0, 3))(
    "a capture and a cookie (explode %s) spell the %s as %s",
    async (_, kind, text) => {
      const [schema, value]: any = KINDS[kind];
      expect((await requestFor(endpoint.get("/it/{color}", { color: schema }), value)).url).toBe(
        `/it/${text}`,
      );
      expect((await requestFor(taking(cookie(schema)), value)).headers.cookie).toBe(`color=${text}`);
    },
  );

  const Texts = z.array(z.string());
  const Filter = z.object({ by: z.object({ name: z.string() }).optional(), ids: z.array(z.int()) });

  test.each([
    ["color=a|b", query(Texts, { style: "pipeDelimited" }), ["a", "b"]],
    ["color=a+b", query(Texts, { style: "spaceDelimited" }), ["a", "b"]],
    ["color=a%2Cb,c", query(Texts, { explode: false }), ["a,b", "c"]],
    ["color=1%2C2", query(z.array(z.int()), { explode: false }), [1, 2]],
    [
      "color[by][name]=Ada&color[ids][]=1&color[ids][]=2",
      query(Filter, { style: "deepObject" }),
      { by: { name: "Ada" }, ids: [1, 2] },
    ],
    ["color[__proto__][x]=1&color[constructor][x]=1", query(Filter, { style: "deepObject" }), { ids: [] }],
  ])("?%s is read", async (text, part, color) => {
    await using server = await served(taking(part), () => ok(), { way });
    await server.get(`/it?${text}`);
    expect(server.inputs).toEqual([{ color }]);
    expect({}).not.toHaveProperty("x");
  });

  test.each([
    ["color=a&color=b", query(Texts, { explode: false })],
    ["color=R,1,G", query(z.object({ R: z.int() }), { explode: false })],
    ["color=R,1,R,2", query(z.object({ R: z.int() }), { explode: false })],
    ["color[by]=1&color[by][name]=2", query(Filter, { style: "deepObject" })],
    ["color[by=1", query(Filter, { style: "deepObject" })],
  ])("?%s gets 400", async (text, part) => {
    await using server = await served(taking(part), () => ok(), { way });
    expect(await server.get(`/it?${text}`)).toMatchObject({
      status: 400,
      body: { errors: [{ in: "query", name: "color" }] },
    });
  });

  test("a list in a header may have spaces, and may be repeated", async () => {
    await using server = await served(taking(header(z.array(z.int()))), () => ok(), { way });
    await server.get("/it", { headers: { color: ["1 , 2", "3"] } });
    expect(server.inputs).toEqual([{ color: [1, 2, 3] }]);
  });

  test("the client refuses a value that would leave a capture out", async () => {
    await using server = await served(endpoint.get("/it/{color}", { color: Texts }), () => ok(), { way });
    await expect(server.call({ color: [] })).rejects.toMatchObject({ kind: "input" });
  });

  test.each([
    ["a header", header(Texts), ["a,b"]],
    ["a pipeDelimited query", query(Texts, { style: "pipeDelimited" }), ["a|b"]],
    ["a spaceDelimited query", query(Texts, { style: "spaceDelimited" }), ["a b"]],
  ])("the client refuses an item that %s would split", async (_, part, color) => {
    await using server = await served(taking(part), () => ok(), { way });
    await expect(server.call({ color })).rejects.toMatchObject({ kind: "input" });
  });
});
