import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { endpoint } from "tapir-ts";
import { toGrafanaDashboard, toPrometheusRules } from "tapir-ts/monitoring";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { createProject } from "./project.js";

const objective = { availability: 0.9995, latency: { ms: 300, share: 0.99 } };
const api = { list: endpoint.get("/books").objective(objective), ping: endpoint.get("/ping") };
const SOURCE = `import { endpoint } from "tapir-ts";
export const api = { list: endpoint.get("/books").objective(${JSON.stringify(objective)}), ping: endpoint.get("/ping") };`;
const FLAGS = "--buckets 0.3,1 --namespace shop --prefix /api --selector job=a,b,env=no";

let project;
beforeAll(async () => {
  project = await createProject({ "api.ts": SOURCE });
});
afterAll(() => project.remove());

const read = (name) => readFile(join(project.cwd, name), "utf8");

describe.concurrent("tapir-ts", { timeout: 120_000 }, () => {
  test("monitoring writes both files, and --check tells which is stale", async () => {
    expect(await project.tapir(`monitoring api.ts --out ops/books ${FLAGS}`)).toEqual({
      code: 0,
      stdout: "",
      stderr: "",
    });
    const options = {
      buckets: [0.3, 1],
      namespace: "shop",
      prefix: "/api",
      selector: { job: "a,b", env: "no" },
    };
    const [rules, dashboard] = await Promise.all([
      read("ops/books/rules.yml"),
      read("ops/books/dashboard.json"),
    ]);
    expect(parse(rules)).toEqual(toPrometheusRules(api, options));
    expect(dashboard).toBe(`${JSON.stringify(toGrafanaDashboard(api, options), null, 2)}\n`);

    const check = () => project.tapir(`monitoring api.ts --check ops/books ${FLAGS}`);
    await project.write("ops/books/dashboard.json", JSON.stringify(JSON.parse(dashboard)));
    expect(await check()).toMatchObject({ code: 0 });
    await project.write("ops/books/rules.yml", rules.replace("14.4", "20"));
    expect(await check()).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/rules.yml is stale.*\n.*dashboard.json is up to date/),
    });
  });

  test("--check fails for a file that is missing or broken", async () => {
    await project.write("broken/dashboard.json", "{");
    expect(await project.tapir(`monitoring api.ts --check broken ${FLAGS}`)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/rules.yml is missing.*\n.*dashboard.json is unreadable/),
    });
  });

  test.for([
    ["", "Give --out <folder>"],
    ["--out a --check a", "not both"],
    ["--out a", "Use 250 ms or 500 ms"],
    ["--out a --buckets 1s", "--buckets takes numbers of seconds"],
    ['--out a --selector job="books"', "--selector takes labels with plain values"],
    ["--out a --selector job=a,job=b", "names a label twice"],
  ])("monitoring api.ts %s exits 2", async ([flags, cause]) => {
    const { code, stderr } = await project.tapir(`monitoring api.ts ${flags}`);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(cause) });
  });

  test("routes shows the objectives", async () => {
    expect((await project.tapir("routes api.ts")).stdout.split("\n")).toEqual([
      "METHOD  PATH    NAME  SECURITY  STATUSES  OBJECTIVES                           SUMMARY",
      "GET     /books  list  -         204       99.95% available, 99% within 300 ms",
      "GET     /ping   ping  -         204       -",
      "",
    ]);
  });
});
