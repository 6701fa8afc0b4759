// How fast `tapir-ts import` is beside @hey-api/openapi-ts with its zod plugin, how it grows with the
// document, and what the largest module costs to use. Run `npm run build` first.
//
//   node bench/import.mjs [document ...]    by default, those in ../shared/data/openapi
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { newerNode } from "../scripts/newer-node.mjs";
import { root } from "../scripts/project.mjs";

const TARGETS = { speedUp: 5, growth: 1.25, startSeconds: 3 };
const ROUNDS = Number(process.env.ROUNDS ?? 3);
/** The number of resources in the smaller of the two made-up documents. The larger has ten times as many. */
const RESOURCES = Number(process.env.RESOURCES ?? 300);

const RIVAL = join(root, "bench/import-rival");
const SHARED = join(root, "../shared/data/openapi");
// The rival needs Node 22, so both run on it.
const NODE = newerNode(22);
const PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

const folder = mkdtempSync(join(tmpdir(), "tapir-bench-"));
const missed = [];

function run(program, args, cwd = folder) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024,
    stdout,
  };
}

const ours = (document) =>
  run(NODE, ["--import", PEAK, join(root, "dist/cli/main.js"), "import", document, "--out", "api.ts"]);

function theirs(document) {
  const options = { input: document, output: join(folder, "rival"), logs: { level: "silent", file: false } };
  const plugins = ["@hey-api/typescript", "@hey-api/sdk", "zod"];
  const script = `import { createClient } from "@hey-api/openapi-ts"; await createClient(${JSON.stringify({ ...options, plugins })});`;
  rmSync(options.output, { recursive: true, force: true });
  const result = run(NODE, ["--import", PEAK, "--input-type=module", "--eval", script], RIVAL);
  if (!existsSync(join(options.output, "zod.gen.ts")))
    throw new Error(`The rival wrote no schemas for ${document}.`);
  return result;
}

/** The median run of each contender. They take turns, so that a change in the machine's load hits all. */
function medians(...contenders) {
  const rounds = Array.from({ length: ROUNDS }, () => contenders.map((contender) => contender()));
  return contenders.map(
    (_, index) => rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[ROUNDS >> 1],
  );
}

const show = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

function compare(documents) {
  console.log("| document | tapir-ts | @hey-api/openapi-ts | times as fast |\n| --- | --- | --- | --- |");
  for (const document of documents) {
    const [mine, rival] = medians(
      () => ours(document),
      () => theirs(document),
    );
    const ratio = rival.seconds / mine.seconds;
    console.log(`| ${basename(document)} | ${show(mine)} | ${show(rival)} | ${ratio.toFixed(1)} |`);
    if (ratio < TARGETS.speedUp)
      missed.push(`${basename(document)} is under ${TARGETS.speedUp} times as fast`);
  }
}

/** A document whose schemas all reach each other, as Stripe's do. */
function madeUp(count) {
  const ref = (index) => ({ $ref: `#/components/schemas/Thing${index % count}` });
  const [paths, schemas] = [{}, {}];
  for (let index = 0; index < count; index++) {
    const fields = {
      name: { type: "string", description: "Its name." },
      size: { type: "integer", default: 1 },
    };
    const links = { next: ref(index + 1), owner: { anyOf: [{ type: "string" }, ref(index * 7)] } };
    schemas[`Thing${index}`] = { type: "object", properties: { ...fields, ...links } };
    const responses = {
      200: {
        description: "It",
        content: { "application/json": { schema: ref(index), example: { name: "a" } } },
      },
    };
    const requestBody = {
      content: { "application/x-www-form-urlencoded": { schema: { type: "object", properties: fields } } },
    };
    const parameters = [{ name: "tags", in: "query", schema: { type: "array", items: { type: "string" } } }];
    paths[`/things${index}`] = { get: { parameters, responses }, post: { requestBody, responses } };
  }
  const path = join(folder, `made-up-${count}.json`);
  writeFileSync(
    path,
    JSON.stringify({
      openapi: "3.1.0",
      info: { title: "Things", version: "1" },
      paths,
      components: { schemas },
    }),
  );
  return path;
}

function growth() {
  const [empty, small, large] = medians(
    ...[1, RESOURCES, RESOURCES * 10].map(madeUp).map((path) => () => ours(path)),
  );
  console.log(
    `\n${RESOURCES * 2} operations: ${show(small)}. Ten times as many: ${show(large)}. Start-up: ${show(empty)}.`,
  );
  for (const [what, key] of [
    ["time", "seconds"],
    ["memory", "megabytes"],
  ]) {
    const ratio = (large[key] - empty[key]) / (small[key] - empty[key]);
    console.log(`Less start-up, that is ${ratio.toFixed(1)} times the ${what}.`);
    if (ratio > 10 * TARGETS.growth) missed.push(`${what} grows faster than the document`);
  }
}

const FIRST_CALL = `
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
const start = performance.now();
const { api } = await import("./api.js");
const loaded = performance.now();
const { createClient } = await import("tapir-ts/client");
const [key, status, type, body] = JSON.parse(readFileSync("answer.json", "utf8"));
const server = createServer((_, response) => response.writeHead(status, { "content-type": type }).end(body));
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const { ok } = await createClient(api, { baseUrl: "http://127.0.0.1:" + server.address().port })[key]();
console.log(JSON.stringify([loaded - start, performance.now() - loaded]));
process.exit(ok ? 0 : 1);`;

/** The longest answer that a mock gives to one of the first 30 GETs that need no input. */
const ANSWER = `
import { writeFileSync } from "node:fs";
import { mockEndpoints, rawRequest, testClient } from "tapir-ts/testing";
import { api } from "./api.js";
const isBare = ({ method, inputs }) => method === "GET" && inputs.every(({ part }) => part.schema._zod.optin);
const bare = Object.fromEntries(Object.entries(api).filter(([, { definition }]) => isBare(definition)).slice(0, 30));
const client = testClient(bare, mockEndpoints(bare));
const answers = [];
for (const [key, { definition }] of Object.entries(bare)) {
  for (const authorization of ["Bearer a", "Basic YTpi"]) {
    const response = await rawRequest(client, definition.pathTemplate, { headers: { authorization } });
    if (response.ok) answers.push([key, response.status, response.headers.get("content-type"), await response.text()]);
  }
}
const longest = answers.sort((a, b) => b[3].length - a[3].length)[0];
writeFileSync("answer.json", JSON.stringify(longest));
process.exit(0);`;

function costOfUse(document) {
  ours(document);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/tapir-ts"));
  for (const name of ["zod", "@types"])
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(
    join(folder, "api.js"),
    transformSync(readFileSync(join(folder, "api.ts"), "utf8"), { loader: "ts" }).code,
  );
  const flags =
    "api.ts --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node".split(" ");
  console.log(`\nThe module of ${basename(document)}, on Node ${process.versions.node}:`);
  for (const [name, compiler] of [
    ["7", "typescript"],
    ["5.9", "typescript-5"],
  ]) {
    const { seconds } = run(process.execPath, [join(root, "node_modules", compiler, "bin/tsc"), ...flags]);
    console.log(`- is type-checked by TypeScript ${name} in ${seconds.toFixed(1)} s`);
  }
  run(process.execPath, ["--input-type=module", "--eval", ANSWER]);
  const [{ stdout }] = medians(() => run(process.execPath, ["--input-type=module", "--eval", FIRST_CALL]));
  const [load, call] = JSON.parse(stdout).map((ms) => ms / 1000);
  console.log(
    `- loads in ${load.toFixed(2)} s, and makes a client and its first call in ${call.toFixed(2)} s`,
  );
  if (load + call > TARGETS.startSeconds)
    missed.push(`loading and the first call take over ${TARGETS.startSeconds} s`);
}

try {
  const given = process.argv.slice(2).map((path) => resolve(path));
  if (given.length === 0 && !existsSync(SHARED)) throw new Error("Name the documents to import.");
  const inShared = () =>
    readdirSync(SHARED)
      .filter((name) => /\.(json|yaml)$/.test(name))
      .map((name) => join(SHARED, name));
  const documents = (given.length > 0 ? given : inShared()).sort(
    (a, b) => statSync(a).size - statSync(b).size,
  );
  if (!existsSync(join(RIVAL, "node_modules"))) run("npm", ["ci", "--ignore-scripts"], RIVAL);
  compare(documents);
  growth();
  costOfUse(documents.at(-1));
  for (const miss of missed) console.error(`Missed: ${miss}.`);
  process.exitCode = missed.length > 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true });
}
