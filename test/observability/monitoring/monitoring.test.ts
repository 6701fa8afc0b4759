import { readFileSync } from "node:fs";
import { Registry } from "prom-client";
import { endpoint } from "tapir-ts";
import { toGrafanaDashboard, toPrometheusRules } from "tapir-ts/monitoring";
import { prometheusMetrics } from "tapir-ts/prometheus";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { api as example } from "../../../examples/prometheus/api.js";
import { awkwardApi, JOB } from "./awkward.js";
import { choicesOf, interpolated, panelsOf, variableOf } from "./grafana.js";

const within = (ms) => ({ get: endpoint.get("/books").objective({ latency: { ms, share: 0.99 } }) });
const rulesOf = (api, options?) => toPrometheusRules(api, options).groups.flatMap(({ rules }) => rules);
const alertsOf = (api) =>
  rulesOf(api).flatMap(({ alert, labels }) => (alert ? `${alert} ${labels.severity}` : []));

test("the example's files are those of its API", () => {
  const read = (name) => readFileSync(`examples/prometheus/${name}`, "utf8");
  const options = { selector: { job: "bookshop" } };
  expect(parse(read("rules.yml"))).toEqual(toPrometheusRules(example, options));
  expect(JSON.parse(read("dashboard.json"))).toEqual(toGrafanaDashboard(example, options));
});

test("an API with no objectives gets a plain alert, and a dashboard with no budgets", () => {
  const api = { list: endpoint.get("/books") };
  expect(alertsOf(api)).toEqual(["HighErrorRate page"]);
  const rows = toGrafanaDashboard(api).panels.filter(({ type }) => type === "row");
  expect(rows.map(({ title }) => title)).toEqual(["Overall", "By endpoint"]);
});

test("an objective of a base gives alerts to its endpoints, and the scrape endpoint gets none", () => {
  const api = { list: endpoint.objective({ availability: 0.99 }).get("/books") };
  const scrape = prometheusMetrics({ registry: new Registry() }).endpoint;
  expect(alertsOf(api).slice(1)).toEqual(["AvailabilityBudgetBurn page", "AvailabilityBudgetBurn ticket"]);
  expect(toGrafanaDashboard([api, scrape])).toEqual(toGrafanaDashboard(api));
});

describe.each([toPrometheusRules, toGrafanaDashboard].map((make) => [make.name, make]))(
  "%s",
  (_name, make) => {
    test("the namespace, the buckets, the prefix and the selector reach the queries", () => {
      const options = { namespace: "shop", buckets: [0.029], prefix: "/api/", selector: { job: "books" } };
      const text = JSON.stringify(make(within(29), options)).replaceAll('\\"', "'");
      expect(text).toContain(
        "shop_request_duration_seconds_bucket{job='books', method='GET', path='/api/books', le='0.029'",
      );
      expect(text).not.toMatch(/tapir_|_(total|bucket|count|active)(?!\{job='books')/);
    });

    test("the order of the selector's labels changes no byte", () => {
      const text = (selector) => JSON.stringify(make(example, { selector }));
      expect(text({ job: "a", env: "b" })).toBe(text({ env: "b", job: "a" }));
    });

    test.each([
      [300, "Use 250 ms or 500 ms, or add 0.3 to the buckets"],
      [1, "Use 5 ms, or add 0.001"],
      [60_000, "Use 10000 ms, or add 60"],
    ])("a latency of %d ms is no bucket's bound", (ms, cure) => {
      expect(() => make(within(ms))).toThrow(
        expect.objectContaining({
          name: "TapirError",
          code: "INVALID_OPTION",
          message: expect.stringContaining(cure),
        }),
      );
      expect(() => make(within(ms))).toThrow(`get (GET /books) has a latency objective of ${ms} ms`);
    });

    test.each([
      [{ job: "books" }, 'has no option "job"'],
      [{ selector: 'job="books"' }, "must be a record of labels"],
      [{ selector: { "a-b": "c" } }, "can't be a label's name"],
      [{ selector: { path: "/" } }, `can't have "path"`],
      [{ selector: { shard: 1 } }, "must have a string"],
      [{ prefix: "api" }, "must start with a slash"],
      [{ prefix: 1 }, "must be a path"],
      [{ namespace: "a-b" }, 'The namespace "a-b"'],
      [{ buckets: [2, 1] }, "rising order"],
    ])("%j is refused", (options, message) => {
      expect(() => make(example, options)).toThrow(message);
    });
  },
);

test("no path, tag or selector is taken for a variable, or splits the list of tags", () => {
  const dashboard = toGrafanaDashboard(awkwardApi, { selector: { job: JOB } });
  const choices = choicesOf(variableOf(dashboard, "tag"));
  expect(Object.keys(choices)).toEqual(["a, b : c $d\\"]);
  expect(variableOf(dashboard, "tag").options.slice(1)).toEqual(
    Object.entries(choices).map(([text, value]) => ({ text, value })),
  );
  const queries = panelsOf(dashboard).flatMap(({ targets }) => targets.map(({ expr }) => expr));
  for (const query of [...queries, variableOf(dashboard, "endpoint").query, ...Object.values(choices)])
    expect(interpolated(query, { tag: "¤", endpoint: "¤", __rate_interval: "1m" })).not.toMatch(
      /(?<!path=~")¤/,
    );
});

test("2,000 endpoints add no panel and no recording rule, and their budgets wait until they are opened", () => {
  const promising = endpoint.tag("all").objective({ availability: 0.999, latency: { ms: 250, share: 0.99 } });
  const apiOf = (length) => Array.from({ length }, (_, index) => promising.get(`/things${index}/{id}`));
  const [small, large] = [apiOf(2), apiOf(2000)];
  const records = (api) => rulesOf(api).flatMap(({ record }) => record ?? []);
  expect(records(large)).toEqual(records(small));

  const dashboards = [small, large].map((api) => toGrafanaDashboard(api));
  const [few, many] = dashboards.map((dashboard) =>
    panelsOf(dashboard).map(({ id, title }) => `${id} ${title}`),
  );
  expect(many).toEqual(few);
  const objectives = dashboards.map(({ panels }) => panels.find(({ title }) => title === "Objectives"));
  expect(objectives.map(({ collapsed }) => collapsed)).toEqual([false, true]);
  expect(dashboards.map((dashboard) => variableOf(dashboard, "tag").skipUrlSync)).toEqual([false, true]);
});

test("panels have their own ids, and don't overlap", () => {
  const { panels } = toGrafanaDashboard(example);
  const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
    Array.from({ length: w * h }, (_, index) => `${x + (index % w)} ${y + Math.floor(index / w)}`),
  );
  expect(new Set(cells).size).toBe(cells.length);
  expect(Math.max(...panels.map(({ gridPos }) => gridPos.x + gridPos.w))).toBe(24);
  expect(new Set(panels.map(({ id }) => id)).size).toBe(panels.length);
});
