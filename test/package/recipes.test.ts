import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { blocksOf, PAGES, sectionOf } from "../project/markdown.js";
import { root } from "../support/run.js";
import { tsc } from "../support/tsc.js";
import { alone, scratch } from "./installed.js";
import { follow, shell } from "./shell.js";

// pnpm is a development dependency. Its store is kept with the rest, to be removed after the run.
const PNPM = `node ${join(root, "node_modules/pnpm/bin/pnpm.cjs")} --store-dir ${join(scratch, "pnpm-store")}`;
const recipe = (heading) =>
  sectionOf(PAGES["docs/recipes.md"], heading).replace(/^pnpm (?=add|--)/gm, `${PNPM} `);
const steps = (lines) => `\`\`\`sh\n${lines}\n\`\`\``;

/** An empty project, by default beside the tarball. */
function newProject(name, compilerOptions = {}) {
  const folder = resolve(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const options = {
    strict: true,
    module: "nodenext",
    types: ["node"],
    skipLibCheck: true,
    ...compilerOptions,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions: options }));
  return folder;
}

const tsx = (file, folder) => shell(`node ${join(root, "node_modules/tsx/dist/cli.mjs")} ${file}`, folder);

test("with pnpm, the README's example compiles and runs, and a document can be exported", async () => {
  const folder = await follow(recipe("pnpm"), newProject("with-pnpm", { declaration: true, outDir: "out" }));
  const { code } = blocksOf(PAGES["README.md"]).find(({ language }) => language === "ts");
  writeFileSync(
    join(folder, "main.ts"),
    `${code.replace("port: 8080", "port: 0, logger: false")}process.exit();`,
  );
  writeFileSync(
    join(folder, "document.ts"),
    `import { toOpenApi } from "tapir-ts/openapi";
    export const document = toOpenApi({}, { title: "Empty", version: "1" });`,
  );
  expect(await tsc(folder)).toEqual([]);
  expect(await tsx("main.ts", folder)).toContain(String(new Date().getFullYear()));
});

test("in a monorepo, a server and a front end share the descriptions", async () => {
  const types = {
    declaration: true,
    rootDir: ".",
    outDir: "out",
    typeRoots: [join(root, "node_modules/@types")],
  };
  const folder = await follow(recipe("Monorepo"), newProject("monorepo", types));
  writeFileSync(
    join(folder, "packages/web/page.ts"),
    `import { api } from "@shop/api";
    import { createClient, unwrap } from "tapir-ts/client";
    export const yearOf = async (baseUrl: string) =>
      unwrap(await createClient(api, { baseUrl }).get({ id: 1 })).added.getUTCFullYear();`,
  );
  writeFileSync(
    join(folder, "packages/server/main.ts"),
    `import { api } from "@shop/api";
    import { ok } from "tapir-ts";
    import { implement, serve } from "tapir-ts/server";
    import { yearOf } from "../web/page.js";
    const endpoints = implement(api, { get: ({ id }) => ok({ id, added: new Date(0) }) });
    const server = await serve({ endpoints, port: 0, logger: false });
    console.log(await yearOf(server.url));
    await server.close();`,
  );
  expect(await tsc(folder)).toEqual([]);
  expect(await tsx("packages/server/main.ts", folder)).toBe("1970\n");
});

test("CommonJS can require the package, also when it is compiled from TypeScript", async () => {
  const types = { outDir: "out", typeRoots: [join(root, "node_modules/@types")] };
  const folder = await follow(recipe("CommonJS"), newProject(join(alone, "commonjs"), types));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "commonjs" }));
  writeFileSync(
    join(folder, "show.ts"),
    `import { endpoint } from "tapir-ts"; console.log(endpoint.get("/a").show());`,
  );
  expect(await tsc(folder)).toEqual([]);
  expect(readFileSync(join(folder, "out/show.js"), "utf8")).toContain('require("tapir-ts")');
  expect(await shell("node out/show.js", folder)).toBe("GET /a\n");
});

test("Jest runs a test of an endpoint, with ES modules and with CommonJS", async () => {
  expect.assertions(2);
  const [, modules, commonJs] = recipe("Jest").split(/^### /m);
  const install = steps("npm install ../tapir-ts-0.1.0.tgz zod");
  const undo = steps("rm jest.config.js && npm pkg set type=commonjs");
  await follow([install, modules, undo, commonJs].join("\n"), newProject("with-jest"));
});

test("ts-rest and the endpoints serve one app, and a ts-rest client calls both", async () => {
  const before = steps(
    "npm install @ts-rest/core@3.52 @ts-rest/express@3.52 zod@3 express@4 @types/express@4 @types/node tsx",
  );
  const folder = await follow(
    `${before}\n${PAGES["docs/from-ts-rest.md"]}`,
    newProject("ts-rest", { noEmit: true }),
  );
  expect(await tsc(folder)).toEqual([]);
});
