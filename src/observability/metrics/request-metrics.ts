import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Ending, Exchange } from "../../endpoint/shared/interceptor.js";
import { methodOf } from "../method.js";
import { defaultLabels, type LabelSet, type Labels, type LabelValue } from "./labels.js";
import { logFailure, type Metric } from "./metric.js";
import { SeriesTree, withLabel } from "./series-tree.js";

/** Records how long a request took to reach some point. */
export type RecordTime = (seconds: number, traceId: string | undefined) => void;

/** All that a back end supplies for the default metrics. Each method is asked at a series' first use. */
export interface Recorder {
  /** Gives the function that counts requests in (1) and out (-1). */
  active(labels: LabelSet): (change: 1 | -1) => void;
  /** For when the headers go out. */
  headers?(labels: LabelSet): RecordTime;
  /** For when the exchange ends, which is once for each request. */
  ended(labels: LabelSet): RecordTime;
  /** The trace that an exchange belongs to, for exemplars. */
  traceId?: ((exchange: Exchange) => string | undefined) | undefined;
}

interface RequestSeries {
  readonly active: (change: 1 | -1) => void;
  readonly responses: SeriesTree<{ headers?: RecordTime | undefined; ended?: RecordTime }>;
}

interface Label<Read> {
  readonly name: string;
  readonly read: Read;
}

// The global is a getter, which costs as much as reading the clock.
const clock = performance;

/** The default metrics of every back end: requests in flight, their number and their durations. */
export function requestMetrics(recorder: Recorder, labels: Labels): Metric {
  const { forEndpoint, forRequest, forResponse } = byMoment(labels);

  function requestSeries(root: SeriesTree<RequestSeries>, exchange: Exchange): RequestSeries {
    let node = root;
    for (const { name, read } of forRequest) node = node.child(name, readLabel(exchange, read, exchange));
    node.series ??= { active: recorder.active(node.labels), responses: node.branch() };
    return node.series;
  }

  function responseNode({ responses }: RequestSeries, exchange: Exchange, ending: Ending) {
    let node = responses;
    for (const { name, read } of forResponse) node = node.child(name, readLabel(exchange, read, ending));
    return node;
  }

  function observe(root: SeriesTree<RequestSeries>, exchange: Exchange): void {
    const start = clock.now();
    const traceId = recorder.traceId?.(exchange);
    const request = requestSeries(root, exchange);
    countActive(request, exchange, 1);
    if (recorder.headers) {
      exchange.onHeaders((response) => {
        const node = responseNode(request, exchange, { outcome: "completed", response, error: undefined });
        const series = (node.series ??= {});
        series.headers ??= recorder.headers?.(node.labels);
        series.headers?.((clock.now() - start) / 1000, traceId);
      });
    }
    exchange.onEnd((ending) => {
      countActive(request, exchange, -1);
      const node = responseNode(request, exchange, ending);
      const series = (node.series ??= {});
      series.ended ??= recorder.ended(node.labels);
      series.ended((clock.now() - start) / 1000, traceId);
    });
  }

  return {
    "~prepare"(endpoint) {
      const root = new SeriesTree<RequestSeries>(endpointLabels(forEndpoint, endpoint));
      return (exchange) => observe(root, exchange);
    },
  };
}

/** The default `path` and `method` are listed under `forRequest`, but neither needs the request built. */
function byMoment({ forEndpoint, forRequest, forResponse }: Labels) {
  const list = <Read>(group: Record<string, Read>): Label<Read>[] =>
    Object.entries(group).map(([name, read]) => ({ name, read }));
  const { path, method } = defaultLabels.forRequest;
  const ofExchange = (read: Labels["forRequest"][string]): ((exchange: Exchange) => LabelValue) =>
    read === method ? methodOf : ({ endpoint, request }) => read(endpoint, request);
  const paths = list(forRequest).flatMap(({ name, read }) => (read === path ? [{ name, read: path }] : []));
  return {
    forEndpoint: [...paths, ...list(forEndpoint)],
    forRequest: list(forRequest).flatMap(({ name, read }) =>
      read === path ? [] : [{ name, read: ofExchange(read) }],
    ),
    forResponse: list(forResponse),
  };
}

function endpointLabels(
  labels: Label<Labels["forEndpoint"][string]>[],
  endpoint: AnyEndpoint | undefined,
): LabelSet {
  return labels.reduce<LabelSet>((found, { name, read }) => {
    try {
      return withLabel(found, name, read(endpoint));
    } catch (cause) {
      const subject = endpoint?.show() ?? "unmatched requests, whose endpoint is undefined";
      throw new TapirError("INVALID_OPTION", `labels.forEndpoint.${name} threw for ${subject}.`, { cause });
    }
  }, {});
}

/** A back end that throws here must still hear of the request's end. */
function countActive(request: RequestSeries, exchange: Exchange, change: 1 | -1): void {
  try {
    request.active(change);
  } catch (error) {
    logFailure(exchange.log, error);
  }
}

/** A label that throws is left out, so that the request is still counted. */
function readLabel<From>(exchange: Exchange, read: (from: From) => LabelValue, from: From): LabelValue {
  try {
    return read(from);
  } catch (error) {
    logFailure(exchange.log, error);
    return undefined;
  }
}
