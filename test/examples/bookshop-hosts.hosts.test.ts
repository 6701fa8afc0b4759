import { createClient, unwrap } from "tapir-ts/client";
import { expect, test } from "vitest";
import { api } from "../../examples/bookshop/api.js";
import { BUN, QUIET } from "../server/hosts/runtimes/start.js";
import { runExample, runProgram } from "./example.js";

test.each([
  ["Express", () => runExample("bookshop/hosts/express.ts")],
  ["Hono", () => runExample("bookshop/hosts/hono.ts")],
  ["Bun", () => runProgram(BUN, ["--no-install", "examples/bookshop/hosts/fetch.ts"], QUIET)],
])("the bookshop's logic serves unchanged on %s", async (_, run) => {
  await using program = run();
  const [origin] = await program.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const client = createClient(api, { baseUrl: `${origin}/api`, security: { token: "secret" } });
  const { id } = unwrap(await client.add({ book: { title: "Kindred", author: "Octavia E. Butler" } }));
  expect(unwrap(await client.get({ id }))).toMatchObject({ title: "Kindred", added: expect.any(Date) });
  expect(await client.get({ id: 99 })).toMatchObject({ status: 404, error: { message: "no such book" } });
});
