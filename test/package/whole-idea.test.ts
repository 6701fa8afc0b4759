import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { outputOf } from "../support/run.js";
import { showError, tsc } from "../support/tsc.js";
import { alone, projectIn } from "./installed.js";

// The fixtures are the samples letter for letter, between imports of what they take as given and an export.
const folder = projectIn(alone, "whole-idea", { skipLibCheck: true });
let compileErrors;
let url;

function setPort(name, port) {
  const file = join(folder, name);
  writeFileSync(file, readFileSync(file, "utf8").replace("8080", port));
}

const asModule = (code) => ["--input-type=module", "--eval", code];

beforeAll(async () => {
  compileErrors = (await tsc(folder)).map(showError);
  setPort("server.js", "0");
  const code = `import { server } from "./server.js"; console.log("at", server.url);`;
  const server = spawn(process.execPath, asModule(code), {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(server, "exit");
  let printed = "";
  server.stdout.on("data", (chunk) => {
    printed += chunk;
  });
  await vi.waitUntil(() => /^at .*\n/m.test(printed) || server.exitCode !== null, 60_000);
  if (server.exitCode !== null) throw new Error(`server.js ended early\n${compileErrors.join("\n")}`);
  url = /^at (.*)/m.exec(printed)![1];
  setPort("client.js", new URL(url).port);
  return () => server.kill("SIGKILL") && exited;
});

/** What an expression gives in a process that has run client.ts. */
async function inClient(expression) {
  const code = `import { client, result } from "./client.js"; console.log(JSON.stringify(${expression}));`;
  return JSON.parse(await outputOf(process.execPath, asModule(code), { cwd: folder }));
}

test("the samples compile with only the package installed", () => {
  expect(compileErrors).toEqual([]);
});

test("the client gets a book, with its date as a Date and no undeclared field", async () => {
  expect(await inClient("[result.status, result.value, result.value.added instanceof Date]")).toEqual([
    200,
    { id: 1, title: "Dune", added: "2024-05-01T10:00:00.000Z" },
    true,
  ]);
});

test.each([
  ["client.get({ id: 99 })", { ok: false, status: 404, error: { message: "no such book" } }],
  ['client.list({ tags: ["novel"] })', { status: 200, value: { total: 1, books: [{ title: "Dune" }] } }],
  ['client.add({ book: { title: "Emma" } })', { status: 201, value: { id: 2, title: "Emma" } }],
  [
    'client.add({ book: { title: "Emma" } }, { security: { token: "wrong" } })',
    { ok: false, status: 401, error: { message: "unknown token" } },
  ],
])("%s gives %j", async (call, result) => {
  expect(await inClient(`await ${call}`)).toMatchObject(result);
});

const get = (path) => fetch(url + path);

test("the OpenAPI document has the paths and the component", async () => {
  const { info, paths, components } = await (await get("/docs/openapi.json")).json();
  expect(info).toEqual({ title: "Books", version: "1.0.0" });
  expect(Object.keys(paths)).toEqual(["/books", "/books/{id}"]);
  expect(components.schemas.Book.required).toEqual(["id", "title", "added"]);
});

test("the docs page finds Swagger UI in the package", async () => {
  const page = await get("/docs");
  const assets = [...(await page.text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css))\b/g)].map(
    ([, path]) => path,
  );
  expect(assets).toContainEqual(expect.stringContaining("swagger-ui-bundle.js"));
  for (const asset of assets) {
    const response = await fetch(new URL(asset, page.url));
    expect([asset, response.status, (await response.text()).length > 0]).toEqual([asset, 200, true]);
  }
});

test("/metrics counts requests by their route", async () => {
  await (await get("/books/1")).text();
  await expect
    .poll(async () => (await get("/metrics")).text(), { timeout: 10_000 })
    .toMatch(/^tapir_request_total\{.*path="\/books\/\{id\}".*\} [1-9]/m);
});
