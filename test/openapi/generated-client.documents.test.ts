import { spawn } from "node:child_process";
import { mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { outputOf, root } from "../support/run.js";
import { tsc } from "../support/tsc.js";
import { documentOf } from "./documents.js";
import { everyPart } from "./every-part.js";

const FILES = {
  "package.json": '{ "type": "module" }',
  "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, module: "nodenext", types: ["node"] } }),
  "3.1.json": JSON.stringify(documentOf(everyPart)),
  "3.0.json": JSON.stringify(documentOf(everyPart, { openapi: "3.0" })),

  // openapi-typescript needs the compiler API of TypeScript 5.
  "hooks.js":
    'export const resolve = (name, context, next) => next(name === "typescript" ? "typescript-5" : name, context);',
  "generate.js": `
    import { writeFileSync } from "node:fs";
    import { register } from "node:module";
    register("./hooks.js", import.meta.url);
    const { default: generate, astToString } = await import("openapi-typescript");
    for (const name of ["bookshop", "3.1", "3.0"]) {
      writeFileSync(name + ".ts", astToString(await generate(new URL(name + ".json", import.meta.url))));
    }`,

  "client.ts": `
    import createClient from "openapi-fetch";
    import type { paths } from "./bookshop.js";

    const client = createClient<paths>({ baseUrl: process.argv[2] });
    const body = { title: "Emma", author: "Jane Austen" };
    const added = await client.POST("/books", { body, headers: { authorization: "Bearer secret" } });
    const id: number = added.data!.id;
    const found = await client.GET("/books/{id}", { params: { path: { id } } });
    const page = await client.GET("/books", { params: { query: { limit: 2 } } });
    const refused = await client.GET("/books", { params: { query: { limit: 101 } } });
    // @ts-expect-error A book needs an author.
    const stranger = await client.POST("/books", { body: { title: "Emma" } });
    console.log(JSON.stringify([found.data?.title, page.data?.length, refused.error?.errors?.[0]?.name, stranger.response.status]));`,
};

async function startBookshop() {
  const env = { ...process.env, PORT: "0" };
  const child = spawn(process.execPath, ["--import", "tsx", "examples/bookshop/main.ts"], { cwd: root, env });
  onTestFinished(() => void child.kill());
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  await expect.poll(() => printed, { timeout: 60_000 }).toMatch(/API +\S+\/books/);
  return /API +(\S+)\/books/.exec(printed)![1];
}

test("a client made by openapi-typescript compiles and calls the running example", {
  timeout: 180_000,
}, async () => {
  const url = await startBookshop();
  const cwd = await mkdtemp(join(tmpdir(), "tapir-generated-"));
  onTestFinished(() => rm(cwd, { recursive: true }));
  await symlink(join(root, "node_modules"), join(cwd, "node_modules"), "junction");
  const files = { ...FILES, "bookshop.json": await (await fetch(`${url}/docs/openapi.json`)).text() };
  for (const [name, text] of Object.entries(files)) await writeFile(join(cwd, name), text);

  await outputOf(process.execPath, ["generate.js"], { cwd });
  expect(await tsc(cwd)).toEqual([]);
  expect(JSON.parse(await outputOf(process.execPath, ["client.js", url], { cwd }))).toEqual([
    "Emma",
    2,
    "limit",
    401,
  ]);
});
