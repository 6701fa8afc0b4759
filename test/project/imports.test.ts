import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import ts from "typescript-5";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { root } from "../support/run.js";

/** What each folder of src/ may import, besides itself. Imports of types count too. */
const LAYERS = {
  codec: [],
  endpoint: ["codec"],
  "index.ts": ["codec", "endpoint"],
  server: ["codec", "endpoint"],
  client: ["codec", "endpoint"],
  openapi: ["codec", "endpoint"],
  observability: ["endpoint"],
  effect: ["endpoint", "observability"],
  query: ["codec", "endpoint", "client"],
  mcp: ["codec", "endpoint", "server", "client", "openapi"],
  testing: ["codec", "endpoint", "server", "client", "openapi"],
  cli: ["codec", "endpoint", "server", "client", "openapi", "observability", "testing"],
};

const files = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll("\\", "/"));

const imports = files.flatMap((from) =>
  ts
    .preProcessFile(readFileSync(join(root, "src", from), "utf8"))
    .importedFiles.map(({ fileName }) => ({ from, to: fileName })),
);

/** The files of src/ that an import leads to. A name such as "#socket" has one for each platform. */
function targetsOf({ from, to }) {
  if (to.startsWith(".")) return [posix.join(from, "..", to)];
  return Object.values<string>(manifest.imports[to] ?? {}).map((file) => posix.relative("dist", file));
}

const ofPackages = imports.filter((edge) => targetsOf(edge).length === 0);
const ofFiles = imports.flatMap((edge) =>
  targetsOf(edge).map((file) => ({ from: edge.from, to: file.replace(/\.js$/, ".ts") })),
);

const layerOf = (file) => file.split("/")[0];
const show = ({ from, to }) => `${from} imports ${to}`;

function cyclesIn(edges) {
  const cycles: string[] = [];
  const done = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (trail.includes(file) || done.has(file)) return;
    for (const { to } of edges.filter(({ from }) => from === file)) visit(to, [...trail, file]);
    done.add(file);
  }
  for (const { from } of edges) visit(from, []);
  return cycles;
}

test("every file of src/ is in a layer", () => {
  expect(new Set(files.map(layerOf))).toEqual(new Set(Object.keys(LAYERS)));
});

test.each(Object.entries(LAYERS))("%s imports only itself and %j", (layer, below) => {
  const allowed = [layer, ...below];
  const own = ofFiles.filter(({ from }) => layerOf(from) === layer);
  expect(own).not.toEqual([]);
  expect(own.filter(({ to }) => !allowed.includes(layerOf(to))).map(show)).toEqual([]);
});

test("no file imports itself by way of others, not even for a type", () => {
  expect(cyclesIn(ofFiles)).toEqual([]);
});

test("a cycle is reported with its files", () => {
  const edges = ["ab", "bc", "cd", "db", "ad"].map(([from, to]) => ({ from, to }));
  expect(cyclesIn(edges)).toEqual(["b > c > d > b"]);
});

test("the server knows Fastify in one folder only, but for the type of a route's options", () => {
  const outside = ({ from }) => /^server\/(?!hosts\/fastify\/|index\.ts)/.test(from);
  const onFastify = ({ to }) => /^(fastify$|@fastify\/websocket$|server\/hosts\/fastify\/)/.test(to);
  expect([...ofPackages, ...ofFiles].filter(outside).filter(onFastify).map(show)).toEqual([
    "server/logic/handlers.ts imports server/hosts/fastify/route-options.ts",
  ]);
});

/** The packages and Node modules that a file leads to, through other files. "#platform" counts as it does on Workers. */
function packagesFrom(...roots) {
  const reached = new Set(roots);
  for (const file of reached) {
    for (const edge of imports.filter(({ from }) => from === file)) {
      const [target] = targetsOf(edge);
      if (target && !/route-options/.test(target)) reached.add(target.replace(/\.js$/, ".ts"));
    }
  }
  return [...new Set(ofPackages.filter(({ from }) => reached.has(from)).map(({ to }) => to))];
}

test("the pipeline knows neither Node nor a host", () => {
  const own = files.filter((file) => file.startsWith("server/pipeline/"));
  expect(packagesFrom(...own).filter((name) => isBuiltin(name) || name.includes("fastify"))).toEqual([]);
  expect(ofFiles.filter(({ from, to }) => own.includes(from) && to.includes("/hosts/")).map(show)).toEqual(
    [],
  );
  const usesNode = (file) =>
    /\b(Buffer|process|NodeJS)\.|\bsetImmediate\(/.test(readFileSync(join(root, "src", file), "utf8"));
  expect(own.filter(usesNode)).toEqual([]);
});

test("tapir-ts/node and tapir-ts/fetch lead to no Fastify", () => {
  const names = packagesFrom("server/hosts/node/index.ts", "server/hosts/fetch/index.ts");
  expect(names).toContain("node:async_hooks");
  expect(names.filter((name) => /^(fastify|@fastify\/websocket)$/.test(name))).toEqual([]);
});

test("the packages that src/ imports are exactly those that an install brings or asks for", () => {
  const names = ofPackages
    .filter(({ to }) => !isBuiltin(to))
    .map(({ to }) => /^(@[^/]+\/)?[^/]+/.exec(to)![0]);
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  expect(new Set(names)).toEqual(new Set(declared));
});
