import { endpoint, fail, header, json, ndjson, text, verify } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { toOpenApi } from "tapir-ts/openapi";
import { handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";

const Banned = z.object({ code: z.literal("banned"), until: z.date() });
const Lacks = z.object({ code: z.literal("lacks"), role: z.string() });
const Message = z.object({ message: z.string() });
const banned = { code: "banned", until: new Date(0) };
const lacks = { code: "lacks", role: "admin" };
const either = (first, second) => endpoint.errorOut(403, first).get("/").errorOut(403, second);

test.each([
  ["tagged objects", json(Banned), json(Lacks), [banned, lacks]],
  [
    "an object and one with more fields",
    json(Message),
    json(Message.extend({ role: z.string() })),
    [{ message: "no" }, { message: "no", role: "admin" }],
  ],
  [
    "objects with different optional fields",
    json(Message.extend({ role: z.string().optional() })),
    json(Message.extend({ plan: z.string().optional() })),
    [
      { message: "no", role: "admin" },
      { message: "no", plan: "gold" },
    ],
  ],
  [
    "an object, and one with more fields in another media type",
    json(Message, { mediaType: "application/problem+json" }),
    json(Message.extend({ at: z.date() })),
    [{ message: "no" }, { message: "no", at: new Date(0) }],
  ],
  ["no body and a body", undefined, json(Lacks), [undefined, lacks]],
  ["text and JSON", text(), json(Lacks), ["no", lacks]],
  [
    "two kinds of JSON",
    json(Banned, { mediaType: "application/problem+json" }),
    json(Lacks),
    [banned, lacks],
  ],
  [
    "records, of which one has a header",
    { body: json(Banned), wait: header("retry-after", z.int()) },
    { body: json(Lacks) },
    [{ body: banned, wait: 3 }, { body: lacks }],
  ],
])("under one status, each error reaches the client whole: %s", async (_, first, second, errors) => {
  const api = { get: either(first, second) };
  const waiting = [...errors];
  await using server = await start(handle(api.get, () => fail(403, waiting.shift())));
  const client = createClient(api, { baseUrl: server.url });
  for (const error of errors) {
    const result = await client.get();
    expect([result.status, result.error]).toEqual([403, error]);
  }
});

test("an error that is neither of the two is a 500", async () => {
  await using server = await start(handle(either(json(Banned), text()), () => fail(403, lacks)));
  expect((await server.get("/")).status).toBe(500);
});

test("the document has both errors", () => {
  const { paths } = toOpenApi(either(json(Banned), json(Lacks)), { title: "A", version: "1" });
  const { schema } = paths["/"].get.responses[403].content["application/json"];
  expect(schema.anyOf.map(({ properties }) => properties.code.const)).toEqual(["banned", "lacks"]);
});

test.each([
  ["look alike on the wire", json(z.string()), json(z.date())],
  ["only one is a record", json(Banned), { body: json(Lacks) }],
  ["different keys", { error: json(Banned) }, { body: json(Lacks) }],
  ["aren't all json() or text()", json(Banned), ndjson(Lacks)],
])("a pair that can't share a status is refused: %s", (message, first, second) => {
  expect(verify(either(first, second))).toMatchObject([{ message: expect.stringContaining(message) }]);
});
