import type { ApiSource } from "../../endpoint/api.js";
import { AVAILABILITY, errorRatio, type Indicator, LATENCY, promisesOf } from "./indicators.js";
import { is, rateOf, type Sum, scopesOf, series } from "./promql.js";
import { type MonitoringOptions, type Service, serviceOf } from "./service.js";
import { verbatim } from "./text.js";

interface RecordingRule {
  record: string;
  expr: string;
}

interface AlertingRule {
  alert: string;
  expr: string;
  for?: string;
  labels: Record<string, string>;
  annotations: Record<string, string>;
}

/** A rule file of Prometheus, as plain data. */
export interface PrometheusRules {
  groups: { name: string; rules: (RecordingRule | AlertingRule)[] }[];
}

/**
 * The multi-window, multi-burn-rate alerts of Google's SRE workbook, "Alerting on SLOs". At a rate of 1, a budget
 * lasts exactly its 30 days. The long window shows that much of it is gone, and the short one that it still goes.
 */
const BURNS = {
  page: [
    { rate: 14.4, windows: ["1h", "5m"] },
    { rate: 6, windows: ["6h", "30m"] },
  ],
  ticket: [
    { rate: 3, windows: ["1d", "2h"] },
    { rate: 1, windows: ["3d", "6h"] },
  ],
};

const SHORTEST = "5m";
const WINDOWS = [SHORTEST, "30m", "1h", "2h", "6h", "1d", "3d"];

/**
 * Recording rules and alerts for an API's metrics: burn-rate alerts for each objective, and a plain alert on errors
 * for the endpoints that promise no availability.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { endpoint } from "tapir-ts";
 * import { toPrometheusRules } from "tapir-ts/monitoring";
 *
 * const api = { list: endpoint.get("/books").objective({ availability: 0.999 }) };
 * // Prometheus reads JSON as YAML.
 * await writeFile("rules.yml", JSON.stringify(toPrometheusRules(api, { selector: { job: "books" } })));
 * ```
 */
export function toPrometheusRules(api: ApiSource, options: MonitoringOptions = {}): PrometheusRules {
  const service = serviceOf("toPrometheusRules()", api, options);
  const indicators = [AVAILABILITY, LATENCY];
  // One group, whose rules run in order, so that an alert sees what has just been recorded.
  const rules = [
    ...overallRecords(service),
    ...indicators.flatMap((indicator) => objectiveRecords(service, indicator)),
    plainAlert(service),
    ...indicators.flatMap((indicator) => burnAlerts(service, indicator)),
  ];
  return { groups: [{ name: `${stemOf(service)}s`, rules }] };
}

const stemOf = ({ metrics }: Service) => metrics.total.name.replace(/_total$/, "");

const ratioName = (service: Service, { bad }: Indicator, window: string) =>
  `endpoint:${stemOf(service)}_${bad}:ratio_rate${window}`;

/** The selector's labels are kept, so that several services' rules can run in one Prometheus. */
const byEndpoint = (service: Service, window: string): Sum => ({
  service,
  window,
  by: [...service.selector.map(([label]) => label), "method", "path"],
});

function overallRecords(service: Service): RecordingRule[] {
  const sum = byEndpoint(service, SHORTEST);
  return [
    {
      record: `endpoint:${stemOf(service)}:rate${SHORTEST}`,
      expr: rateOf(sum, service.metrics.total.name, [[]]),
    },
    { record: ratioName(service, AVAILABILITY, SHORTEST), expr: errorRatio(sum, [[]]) },
  ];
}

/** One rule for each window, however many endpoints there are. */
function objectiveRecords(service: Service, indicator: Indicator): RecordingRule[] {
  const endpoints = service.endpoints.filter((endpoint) => indicator.promiseOf(endpoint));
  if (endpoints.length === 0) return [];
  return WINDOWS.filter((window) => indicator !== AVAILABILITY || window !== SHORTEST).map((window) => ({
    record: ratioName(service, indicator, window),
    expr: indicator.ratio(byEndpoint(service, window), endpoints),
  }));
}

/** It lists the endpoints that it leaves out, so it also covers one that was added since the rules were written. */
function plainAlert(service: Service): AlertingRule {
  const ratio = ratioName(service, AVAILABILITY, SHORTEST);
  const promising = scopesOf(service.endpoints.filter((endpoint) => AVAILABILITY.promiseOf(endpoint)));
  const endpoint = "{{ $labels.method }} {{ $labels.path }}";
  return {
    alert: "HighErrorRate",
    expr: [
      `${series(service, ratio)} > 0.05`,
      ...promising.map((scope) => series(service, ratio, scope)),
    ].join(" unless "),
    for: "5m",
    labels: { severity: "page", endpoint },
    annotations: { summary: `{{ $value | humanizePercentage }} of requests to ${endpoint} fail` },
  };
}

function burnAlerts(service: Service, indicator: Indicator): AlertingRule[] {
  return promisesOf(indicator, service.endpoints).flatMap(({ endpoint, budget, text, fault }) => {
    const { method, path, name } = endpoint;
    const route = `${method} ${path}`;
    const subject = verbatim(name === undefined ? route : `${name} (${route})`);
    const ratio = (window: string) =>
      series(service, ratioName(service, indicator, window), [is("method", method), is("path", path)]);
    return Object.entries(BURNS).map(([severity, burns]) => ({
      alert: indicator === AVAILABILITY ? "AvailabilityBudgetBurn" : "LatencyBudgetBurn",
      expr: burns
        .map(({ rate, windows }) => windows.map((window) => `${ratio(window)} > ${rate} * ${budget}`))
        .map((conditions) => `(${conditions.join(" and ")})`)
        .join(" or "),
      // The query gives the method and the path too, but promtool takes rules with equal labels for duplicates.
      labels: { severity, endpoint: verbatim(name ?? route), method, path: verbatim(path) },
      annotations: {
        summary: `${subject} is spending its ${indicator.kind} budget too fast`,
        description: `{{ $value | humanizePercentage }} of its requests ${fault}. Its objective is ${text}.`,
      },
    }));
  });
}
