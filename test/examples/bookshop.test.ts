import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect, REVISIONS } from "../mcp/shop.js";
import { outputOf, root } from "../support/run.js";

test("the bookshop prints its URLs, and its client adds, pages and misses a book", async () => {
  const shop = spawn(process.execPath, ["--import", "tsx", "examples/bookshop/main.ts"], {
    cwd: root,
    env: { ...process.env, PORT: "0" },
  });
  onTestFinished(async () => {
    shop.kill();
    await once(shop, "close");
  });
  let printed = "";
  shop.stdout.on("data", (text) => (printed += text));
  await vi.waitFor(() => expect(printed).toContain("Metrics"), { timeout: 25_000 });
  const [books, docs, metrics] = ["API", "Docs", "Metrics"].map(
    (name) => new RegExp(`^${name} +(\\S+)`, "m").exec(printed)[1],
  );

  const said = await outputOf(
    process.execPath,
    ["--import", "tsx", "examples/bookshop/client.ts", new URL(books).origin],
    { cwd: root },
  );
  expect(said.split("\n")).toEqual([
    expect.stringMatching(/^Added "Kindred" in \d{4}$/),
    "2 of 4: Frankenstein, The Time Machine",
    "404: no such book",
    "",
  ]);
  await using agent = await connect(new URL(books).origin, REVISIONS[1]);
  expect((await agent.call("get", { id: 4 })).structuredContent).toMatchObject({ title: "Kindred" });
  expect(await (await fetch(docs)).text()).toContain("<title>Bookshop</title>");
  expect(await (await fetch(metrics)).text()).toContain(
    'tapir_request_total{path="/books/{id}",method="GET",status="4xx"} 1',
  );
});
