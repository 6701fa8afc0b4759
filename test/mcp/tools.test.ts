import { Ajv2020 } from "ajv/dist/2020.js";
import { endpoint, file, json, multipart, ok, sse, webSocket } from "tapir-ts";
import { mcpEndpoint } from "tapir-ts/mcp";
import { handle, implement } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";
import { connect, KINDRED, REVISIONS, shop } from "./shop.js";

test.each(REVISIONS)(
  "in revision %s, a tool has its endpoint's words, schemas and hints",
  async (revision) => {
    await using server = await shop();
    await using agent = await connect(server.url, revision);
    const tools: any = Object.fromEntries(agent.tools.map((tool) => [tool.name, tool]));
    expect(Object.keys(tools).join(" ")).toBe(
      "books_list books_get books_add books_remove count csv cover next throws waits late",
    );
    expect(tools.books_list).toMatchObject({
      title: "List the books",
      description: "List the books\n\nA page at a time.",
      annotations: { readOnlyHint: true },
    });
    expect(tools.books_list.inputSchema.required ?? []).toEqual([]);
    expect(tools.books_remove.annotations).toEqual({
      readOnlyHint: false,
      idempotentHint: true,
      destructiveHint: true,
    });
    expect(Object.keys(tools.books_add.inputSchema.properties)).toEqual(["book"]);

    // Ajv refuses to compile a schema with a dangling reference.
    const compile = (schema) => new Ajv2020({ strict: false, validateFormats: false }).compile(schema);
    for (const { inputSchema, outputSchema = {} } of agent.tools)
      [inputSchema, outputSchema].forEach(compile);
    const fits = compile(tools.books_add.inputSchema);
    expect(
      [KINDRED, { title: 1 }].map((sequel) => fits({ book: { ...KINDRED, sequels: [sequel] } })),
    ).toEqual([true, false]);
  },
);

const info = { name: "shop", version: "1" };
const named = endpoint.name("it");

test.each([
  [
    named.get("/").out(webSocket({ client: z.int(), server: z.int() })),
    "is a WebSocket. Take it off the list",
  ],
  [named.get("/").out(sse(z.int())), "may never end. Offer an endpoint that gives a page"],
  [named.post("/").in({ photo: file() }), 'takes "photo" as a file, bytes or a stream'],
  [
    named.post("/").in({ form: multipart(z.object({ photo: z.file() })) }),
    'takes "form", which has no JSON form',
  ],
  [named.post("/").in({ event: json(z.int(), { raw: true }) }), 'takes "event" as a file, bytes or a stream'],
  [endpoint.get("/"), "has no name of 1 to 64 characters. Give it one with .name()"],
  [endpoint.name("x".repeat(65)).get("/"), "has no name of 1 to 64 characters"],
] as any[])("an endpoint that can't be a tool is a start-up error (%#)", (it, told) => {
  expect(() =>
    mcpEndpoint(
      handle(it, () => ok()),
      { ...info, tools: [it] },
    ),
  ).toThrow(told);
});

test("two endpoints with one name as a tool, or one with no logic, are a start-up error", () => {
  const api = { a: { b: endpoint.get("/one") }, a_b: endpoint.get("/two") };
  const served = implement(api, { a: { b: () => ok() }, a_b: () => ok() });
  expect(() => mcpEndpoint(served, { ...info, tools: api })).toThrow('would both be the tool "a_b"');
  expect(() => mcpEndpoint(served, { ...info, tools: [endpoint.get("/three")] })).toThrow("has no logic");
});

test.each([
  [{ tools: undefined }, "needs tools"],
  [{ origins: ["https://app.example/"] }, "with no last slash"],
  [{ hosts: ["api.example:443"] }, "names with no port"],
  [{ tool: [] }, 'has no option "tool"'],
])("the options %j are a start-up error", (options, told) => {
  expect(() => mcpEndpoint([], { ...info, tools: [], ...options } as any)).toThrow(told);
});
