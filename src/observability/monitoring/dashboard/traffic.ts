import { errorRatio } from "../indicators.js";
import { is, rateOf, type Scope, series, sumBy } from "../promql.js";
import type { Service } from "../service.js";
import { graph, type Unplaced } from "./panels.js";
import { CHOSEN } from "./variables.js";

const QUANTILES = { p50: 0.5, p95: 0.95, p99: 0.99 };

const RATE = { title: "Requests", description: "Requests that end, each second.", unit: "reqps" };
const ERRORS = {
  title: "Errors",
  description: "The share of requests that end with a 5xx.",
  unit: "percentunit",
};
const LATENCY = { title: "Latency", description: "The time to the response's headers.", unit: "s" };
const IN_FLIGHT = {
  title: "In flight",
  description: "Requests under way, with open streams and WebSockets.",
  unit: "short",
};
const ABORTS = {
  title: "Aborts",
  description: "Requests whose client left before the headers.",
  unit: "reqps",
};
const UNMATCHED = {
  title: "Unmatched requests",
  description: "Requests that no endpoint has. The tag and the endpoint don't narrow these.",
  unit: "reqps",
};

/** The queries of the chosen traffic, summed so that only the labels `by` remain. */
function queriesOf(service: Service, by: readonly string[]) {
  const { total, duration, active } = service.metrics;
  const sum = { service, window: "$__rate_interval", by };
  const rate = (scope: Scope) => rateOf(sum, total.name, [scope]);
  const buckets = rateOf({ ...sum, by: [...by, "le"] }, `${duration.name}_bucket`, [
    [...CHOSEN, is("phase", "headers")],
  ]);
  return {
    rate: rate(CHOSEN),
    errors: errorRatio(sum, [CHOSEN]),
    latency: (quantile: number) => `histogram_quantile(${quantile}, ${buckets})`,
    inFlight: sumBy(by, series(service, active.name, CHOSEN)),
    aborts: rate([...CHOSEN, is("status", "aborted")]),
    unmatched: rate([is("path", "unmatched")]),
  };
}

/** For series that exist only once such a request has come. */
const orZero = (query: string) => `${query} or vector(0)`;

export function overallPanels(service: Service): Unplaced[] {
  const { errors, latency, inFlight, aborts, unmatched } = queriesOf(service, []);
  const quantiles = Object.entries(QUANTILES).map(([name, quantile]) => [name, latency(quantile)] as const);
  return [
    graph(RATE, { "{{status}}": queriesOf(service, ["status"]).rate }),
    graph(ERRORS, { "5xx": errors }),
    graph(LATENCY, Object.fromEntries(quantiles)),
    graph(IN_FLIGHT, { "in flight": orZero(inFlight) }),
    graph(ABORTS, { aborted: orZero(aborts) }),
    graph(UNMATCHED, { unmatched: orZero(unmatched) }),
  ];
}

/** A graph of 2,000 lines shows nothing, and stalls the browser. */
const MOST_LINES = 20;

export function endpointPanels(service: Service): Unplaced[] {
  const { rate, errors, latency, inFlight, aborts } = queriesOf(service, ["method", "path"]);
  const highest = ({ title, description, unit }: typeof RATE, query: string) =>
    graph(
      {
        title: `${title} by endpoint`,
        description: `${description} At each moment, the highest ${MOST_LINES} above zero.`,
        unit,
      },
      { "{{method}} {{path}}": `topk(${MOST_LINES}, ${query} > 0)` },
    );
  return [
    highest(RATE, rate),
    highest(ERRORS, errors),
    highest(IN_FLIGHT, inFlight),
    ...Object.entries(QUANTILES).map(([name, quantile]) =>
      highest({ ...LATENCY, title: `Latency ${name}` }, latency(quantile)),
    ),
    highest(ABORTS, aborts),
  ];
}
