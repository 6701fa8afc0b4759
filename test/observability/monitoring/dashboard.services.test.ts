import { once } from "node:events";
import { mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Registry } from "prom-client";
import { endpoint, fail, ok } from "tapir-ts";
import { toGrafanaDashboard, toPrometheusRules } from "tapir-ts/monitoring";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { implement } from "tapir-ts/server";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../../support/run.js";
import { start } from "../../support/server.js";
import { showError, tsc } from "../../support/tsc.js";
import { open } from "../metrics/measured-api.js";
import { prometheus, slowly, startPrometheus } from "../prometheus/prometheus-server.js";
import { awkwardApi, JOB } from "./awkward.js";
import { choicesOf, interpolated, panelsOf, variableOf } from "./grafana.js";

const api = {
  get: endpoint
    .get("/books/{how}")
    .errorOut(404)
    .errorOut(503)
    .tag("books")
    .objective({ availability: 0.9, latency: { ms: 2000, share: 0.8 } }),
  wait: endpoint.get("/wait.$(a, b)").tag("waiting"),
  idle: endpoint.get("/idle").objective({ availability: 0.99, latency: { ms: 60_000, share: 0.5 } }),
};
// So wide that no quick request is late on a busy machine.
const buckets = [2, 60];
const options = { buckets, selector: { job: "books" } };
const [BOOKS, WAIT] = ["GET /books/{how}", "GET /wait.$(a, b)"];

async function startInstance() {
  let waiting = 0;
  const logic = implement(api, {
    get: ({ how }) => (how === "slow" ? sleep(2100, ok()) : how === "ok" ? ok() : fail(Number(how))),
    wait: (_input, { signal }) => (waiting++, once(signal, "abort").then(() => ok())),
    idle: () => ok(),
  });
  const metrics = prometheusMetrics({ registry: new Registry(), buckets });
  const server = await start([logic, metrics.endpoint], { interceptors: [metrics.interceptor()] });
  async function hang() {
    const [before, call] = [waiting, open(`${server.url}/wait.$(a,%20b)`)];
    await expect.poll(() => waiting, slowly).toBe(before + 1);
    return call;
  }
  const send = (path, count) => Promise.all(Array.from({ length: count }, () => server.get(path)));
  return { ...server, hang, send };
}

/** `rate` extrapolates by up to a scrape at each end. */
const about = (value) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.07, `about ${value}`);
const hourly = (count) => about(count / 3600);

test.skipIf(!prometheus)(
  "with two instances under known traffic, each panel has the known value",
  async () => {
    await using first = await startInstance();
    await using second = await startInstance();
    const instances = [first, second];
    const onEach = (act) => Promise.all(instances.map(act));
    // Only the counters exist before their first request, and `rate` doesn't see the request that makes a series.
    await onEach(async (instance) => {
      for (const path of ["/books/404", "/books/503", "/nowhere"]) await instance.send(path, 1);
      (await instance.hang()).leave();
    });

    const targets = instances.map(({ port }) => `127.0.0.1:${port}`);
    await using server = await startPrometheus({
      "prometheus.yml": {
        global: { scrape_interval: "250ms", evaluation_interval: "1s" },
        rule_files: ["rules.yml"],
        scrape_configs: [{ job_name: "books", static_configs: [{ targets }] }],
      },
      "rules.yml": toPrometheusRules(api, options),
    });
    const scrapes = async () =>
      (await server.query('min(count_over_time(tapir_request_total{path="/idle"}[1h]))'))[""];
    await expect.poll(scrapes, slowly).toBeGreaterThan(1);

    // 200 requests to the books: 12 of them fail, and 16 are slow.
    const sent = { "/books/ok": 76, "/books/slow": 8, "/books/404": 10, "/books/503": 6, "/nowhere": 7 };
    await onEach((instance) =>
      Promise.all(Object.entries(sent).map(([path, count]) => instance.send(path, count))),
    );
    for (const instance of [first, first, first, second]) (await instance.hang()).leave();
    const hanging = await Promise.all([first.hang(), second.hang()]);
    const sofar = await scrapes();
    await expect.poll(scrapes, slowly).toBeGreaterThan(Math.max(sofar + 2, 40));

    const dashboard = toGrafanaDashboard(api, options);
    async function shown(chosen = {}, of = dashboard) {
      const values = { tag: ".*", endpoint: ".*", __rate_interval: "1h", ...chosen };
      const results = ({ targets }) =>
        Promise.all(targets.map(({ expr }) => server.query(interpolated(expr, values))));
      return Object.fromEntries(
        await Promise.all(panelsOf(of).map(async (panel) => [panel.title, await results(panel)])),
      );
    }
    // Interpolated within the bucket that holds the quantile.
    const quantiles = (quick) =>
      [0.5, 0.95, 0.99].map((q) => about(q < quick ? (2 * q) / quick : 2 + (58 * (q - quick)) / (1 - quick)));
    const [p50, p95, p99] = quantiles(184 / 200);

    expect(await shown()).toEqual({
      Requests: [{ "2xx": hourly(168), "4xx": hourly(34), "5xx": hourly(12), aborted: hourly(4) }],
      Errors: [{ "": about(12 / 218) }],
      Latency: quantiles(198 / 214).map((value) => ({ "": value })),
      "In flight": [{ "": 2 }],
      Aborts: [{ "": hourly(4) }],
      "Unmatched requests": [{ "": hourly(14) }],
      "Availability budget left": [{ "GET 90% /books/{how}": about(0.4), "GET 99% /idle": 1 }],
      "Latency budget left": [
        { "GET 80% within 2000 ms /books/{how}": about(0.6), "GET 50% within 60000 ms /idle": 1 },
      ],
      "Requests by endpoint": [{ [BOOKS]: hourly(200), [WAIT]: hourly(4), "GET unmatched": hourly(14) }],
      "Errors by endpoint": [{ [BOOKS]: about(0.06) }],
      "In flight by endpoint": [{ [WAIT]: 2 }],
      "Latency p50 by endpoint": [{ [BOOKS]: p50, "GET unmatched": about(1) }],
      "Latency p95 by endpoint": [{ [BOOKS]: p95, "GET unmatched": about(1.9) }],
      "Latency p99 by endpoint": [{ [BOOKS]: p99, "GET unmatched": about(1.98) }],
      "Aborts by endpoint": [{ [WAIT]: hourly(4) }],
    });

    const tags = choicesOf(variableOf(dashboard, "tag"));
    expect((await shown({ tag: tags.waiting }))["Requests by endpoint"]).toEqual([{ [WAIT]: hourly(4) }]);
    expect((await shown({ endpoint: "/idle" }))["Availability budget left"]).toEqual([
      { "GET 99% /idle": 1 },
    ]);
    const [, match] = /^label_values\((.*), path\)$/.exec(variableOf(dashboard, "endpoint").query)!;
    const paths = await server.ask("label/path/values", {
      "match[]": interpolated(match, { tag: tags.books }),
    });
    expect(paths).toEqual(["/books/{how}"]);

    const awkward = toGrafanaDashboard(awkwardApi, { selector: { job: JOB } });
    const [tag] = Object.values(choicesOf(variableOf(awkward, "tag")));
    expect((await shown({ tag }, awkward))["Availability budget left"]).toEqual([{}]);

    expect(await server.query('sum(endpoint:tapir_request_slow:ratio_rate1h{path="/books/{how}"})')).toEqual({
      "": about(0.08),
    });
    for (const call of hanging) call.leave();
  },
);

const SDK_TYPES = `
import type * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import type * as prometheus from "@grafana/grafana-foundation-sdk/prometheus";
import type * as table from "@grafana/grafana-foundation-sdk/table";
import type * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";

/** A type of the SDK as JSON: with an enum's values in place of its members, and no methods. */
type Json<T> = T extends string ? \`\${T}\`
  : T extends (infer Item)[] ? Json<Item>[]
  : T extends object ? { [K in keyof T as K extends \`_implements\${string}\` ? never : K]: Json<T[K]> }
  : T;
type PanelOf<Type, Options> = Omit<Json<dashboard.Panel>, "type" | "targets" | "options"> & {
  type: Type;
  targets: Json<prometheus.Dataquery>[];
  options: Json<Options>;
};
type Panel = PanelOf<"timeseries", timeseries.Options> | PanelOf<"table", table.Options>;
type Row = Omit<Json<dashboard.RowPanel>, "panels"> & { panels: Panel[] };
export type Dashboard = Omit<Json<dashboard.Dashboard>, "panels"> & { panels: (Panel | Row)[] };
`;

test("the dashboard fits the types of Grafana's foundation SDK, and a spoilt one doesn't", async () => {
  const folder = await mkdtemp(join(tmpdir(), "tapir-grafana-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await symlink(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  const many = Array.from({ length: 51 }, (_, index) =>
    endpoint.get(`/${index}`).objective({ availability: 0.9 }),
  );
  const [good, collapsed] = [toGrafanaDashboard(api, options), toGrafanaDashboard(many)].map((each) =>
    JSON.stringify(each),
  );
  const spoilt = [
    ['"legendFormat"', '"legend"'],
    ['"list","placement"', '"lines","placement"'],
    ['"type":"custom"', '"type":"list"'],
    ['"unit"', '"units"'],
    ['"sort":1', '"sort":99'],
  ].map(([right, wrong]) => good.replace(right, wrong));
  const lines = [good, collapsed, ...spoilt].map(
    (json, index) => `export const d${index}: import("./sdk.js").Dashboard = ${json};`,
  );
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "nodenext", types: [] };
  await writeFile(join(folder, "sdk.ts"), SDK_TYPES);
  await writeFile(join(folder, "dashboards.ts"), lines.join("\n"));
  await writeFile(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.ts"] }));

  const errors = await tsc(folder);
  const isSpoilt = ({ file, line }) => file === "dashboards.ts" && line > 2;
  expect(errors.filter((error) => !isSpoilt(error)).map(showError)).toEqual([]);
  expect([...new Set(errors.map(({ line }) => line))]).toEqual([3, 4, 5, 6, 7]);
});
