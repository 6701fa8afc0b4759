// Counts the type instantiations of an API with its handlers and client calls, against those of its
// zod schemas' input and output types alone. The counts don't depend on timing, so a test checks them.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const root = fileURLToPath(new URL("..", import.meta.url));
const COMPILERS = { 5.9: ["typescript-5"], 7: ["typescript", "--singleThreaded"] };

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");

// Each endpoint has field names of its own, so that no two share a type.
const schemas = (n) => `
const Id${n} = z.int();
const Limit${n} = z.int().max(100).default(20);
const Body${n} = z.object({ title${n}: z.string(), count: z.int(), tags: z.array(z.string()).optional() });
const Reply${n} = z.object({ id: z.int(), title${n}: z.string(), added: z.date(), author: z.object({ name${n}: z.string() }) });
const Error${n} = z.object({ message${n}: z.string() });`;

const typesOf = (side, n) =>
  `[${["Id", "Limit", "Body", "Reply", "Error"].map((name) => `z.${side}<typeof ${name}${n}>`).join()}]`;

const namedTypes = (n) => `export type Types${n} = [${typesOf("input", n)}, ${typesOf("output", n)}];`;

// The compiler works out a type's fields only when it checks a value against them.
const value = (n) =>
  `[1, 1, { title${n}: "", count: 1 }, { id: 1, title${n}: "", added: new Date(), author: { name${n}: "" } }, { message${n}: "" }]`;

const resolvedTypes = (n) =>
  ["input", "output"]
    .map((side) => `export const ${side}${n}: ${typesOf(side, n)} = ${value(n)};`)
    .join("\n");

const described = (n) =>
  `e${n}: secured.post("/things${n}/{id}", { id: Id${n} }).in({ limit: query(Limit${n}), body: json(Body${n}) }).out(json(Reply${n})).errorOut(404, json(Error${n})),`;

const handler = (n) => `e${n}: async ({ id, limit, body }, { principal }) => id > limit
  ? ok({ id, title${n}: body.title${n}, added: new Date(), author: { name${n}: principal } })
  : fail(404, { message${n}: "none" }),`;

const call = (n) => `export async function call${n}() {
  const result = await client.e${n}({ id: 1, body: { title${n}: "a", count: 1 } });
  return result.ok ? result.value.author.name${n} : result.status === 404 ? result.error.message${n} : "";
}`;

const PROGRAMS = {
  named: (count) => `import * as z from "zod";${times(count, schemas)}\n${times(count, namedTypes)}`,
  zod: (count) => `import * as z from "zod";${times(count, schemas)}\n${times(count, resolvedTypes)}`,
  ours: (count) => `import * as z from "zod";
import { auth, endpoint, fail, json, ok, query } from "./lib/index.js";
import { createClient } from "./lib/client/index.js";
import { guard } from "./lib/server/index.js";
${times(count, schemas)}
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401);
const api = {${times(count, described)}};
export const served = guard(secured, ({ token }) => ok(token)).implement(api, {${times(count, handler)}});
const client = createClient(api, { baseUrl: "http://localhost", security: { token: "a" } });
${times(count, call)}`,
};

async function compile(version, options) {
  const [name, ...flags] = COMPILERS[version];
  const compiler = join(root, "node_modules", name, "bin/tsc");
  const run = promisify(execFile)(process.execPath, [compiler, ...flags, ...options], {
    cwd: root,
    maxBuffer: 2 ** 26,
  });
  return (await run.catch((error) => Promise.reject(new Error(error.stdout.slice(0, 4000))))).stdout;
}

/** For each `[compiler version, endpoints]`, the instantiations of each program. */
export async function countInstantiations(cases, programs = Object.keys(PROGRAMS)) {
  mkdirSync(join(root, "node_modules/.cache"), { recursive: true });
  const folder = mkdtempSync(join(root, "node_modules/.cache/type-cost-"));
  const count = async (version, source) => {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: "nodenext",
      target: "es2023",
      types: ["node"],
    };
    writeFileSync(join(folder, "main.ts"), source);
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["main.ts"] }));
    return Number(
      /Instantiations:\s*(\d+)/.exec(await compile(version, ["-p", folder, "--extendedDiagnostics"]))[1],
    );
  };
  try {
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    await compile(7, [
      "-p",
      "tsconfig.build.json",
      "--emitDeclarationOnly",
      "--noCheck",
      "--outDir",
      join(folder, "lib"),
    ]);
    const rows = [];
    for (const [version, endpoints] of cases) {
      const row = { version, endpoints };
      for (const name of programs) row[name] = await count(version, PROGRAMS[name](endpoints));
      rows.push({ ...row, ratio: Number((row.ours / row.zod).toFixed(2)) });
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.table(
    await countInstantiations([
      [5.9, 500],
      [7, 500],
      [7, 2000],
    ]),
  );
}
