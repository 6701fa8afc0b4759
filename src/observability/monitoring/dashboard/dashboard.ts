import type { ApiSource } from "../../../endpoint/api.js";
import { AVAILABILITY, type Indicator, LATENCY, promisesOf } from "../indicators.js";
import { groupBy } from "../promql.js";
import { type MonitoringOptions, type Service, serviceOf } from "../service.js";
import { quoted } from "../text.js";
import type { GrafanaDashboard } from "./model.js";
import { budgetTable, laidOut, type Unplaced } from "./panels.js";
import { endpointPanels, overallPanels } from "./traffic.js";
import { CHOSEN, variablesOf } from "./variables.js";

/** A budget is read from 30 days of samples. With more endpoints than this, that waits until it is asked for. */
const MOST_BUDGETS_AT_ONCE = 50;

/**
 * A Grafana dashboard of an API's metrics: its traffic, overall and by endpoint, and what is left of each
 * objective's budget. It needs none of the recording rules.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { endpoint } from "tapir-ts";
 * import { toGrafanaDashboard } from "tapir-ts/monitoring";
 *
 * const api = { list: endpoint.get("/books").objective({ availability: 0.999 }) };
 * const dashboard = toGrafanaDashboard(api, { selector: { job: "books" } });
 * await writeFile("dashboard.json", JSON.stringify({ ...dashboard, title: "Bookshop" }));
 * ```
 */
export function toGrafanaDashboard(api: ApiSource, options: MonitoringOptions = {}): GrafanaDashboard {
  const service = serviceOf("toGrafanaDashboard()", api, options);
  const promising = service.endpoints.filter(({ objective }) => objective.availability ?? objective.latency);
  return {
    title: [...service.selector.map(([, value]) => value), "HTTP API"].join(" ").trim(),
    tags: ["tapir-ts"],
    schemaVersion: 39,
    editable: true,
    // All graphs share one crosshair.
    graphTooltip: 1,
    time: { from: "now-6h", to: "now" },
    annotations: { list: [] },
    templating: { list: variablesOf(service) },
    panels: laidOut([
      { title: "Overall", panels: overallPanels(service) },
      {
        title: "Objectives",
        collapsed: promising.length > MOST_BUDGETS_AT_ONCE,
        panels: [
          ...budgetPanels(service, AVAILABILITY, "Availability budget left"),
          ...budgetPanels(service, LATENCY, "Latency budget left"),
        ],
      },
      { title: "By endpoint", panels: endpointPanels(service) },
    ]),
  };
}

/** Endpoints with the same objective share a part of the query. */
function budgetPanels(service: Service, indicator: Indicator, title: string): Unplaced[] {
  const sum = { service, window: "30d", by: ["method", "path"] };
  const parts = groupBy(promisesOf(indicator, service.endpoints), ({ text }) => text).map(([text, group]) => {
    const ratio = indicator.ratio(
      sum,
      group.map(({ endpoint }) => endpoint),
      CHOSEN,
    );
    return `label_replace(1 - (${ratio}) / ${group[0]?.budget}, "objective", ${quoted(text)}, "", "")`;
  });
  const description = "What the last 30 days have left of the budget. Below zero, the objective is missed.";
  return parts.length > 0 ? [budgetTable({ title, description }, parts.join(" or "))] : [];
}
