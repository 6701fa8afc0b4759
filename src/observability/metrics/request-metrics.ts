import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { Exchange } from "../../endpoint/shared/interceptor.js";
import { compileLabels } from "./label-readers.js";
import type { LabelSet, Labels } from "./labels.js";
import { logFailure, type Metric } from "./metric.js";
import { SeriesTree } from "./series-tree.js";

/** Records how long a request took to reach some point. */
export type RecordTime = (seconds: number, traceId: string | undefined) => void;

/** All that a back end supplies for the default metrics. Each method is asked at a series' first use. */
export interface Recorder {
  /** Makes a counter exist at zero. Without that, `rate` can't see its first request. */
  announce?(labels: LabelSet): void;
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
  readonly responses: SeriesTree<{ headers: RecordTime | undefined; ended: RecordTime | undefined }>;
}

// The global is a getter, which costs as much as reading the clock.
const clock = performance;

/** The default metrics of every back end: requests in flight, their number and their durations. */
export function requestMetrics(recorder: Recorder, labels: Labels): Metric {
  const { ofEndpoint, atArrival, atHeaders, atEnd, foresee } = compileLabels(labels);

  function announce({ definition }: AnyEndpoint, own: LabelSet): void {
    for (const status of ["2xx", "4xx", "5xx"]) {
      const foreseen = foresee(own, definition.method ?? "", status);
      if (!foreseen) return;
      recorder.announce?.(foreseen);
      // A histogram has many series, so only an endpoint with a latency objective gets one in advance.
      if (status === "2xx" && definition.objective.latency) recorder.headers?.(foreseen);
    }
  }

  function observe(root: SeriesTree<RequestSeries>, exchange: Exchange, start: number): void {
    const traceId = recorder.traceId?.(exchange);
    const arrived = atArrival(root, exchange, exchange);
    const request = (arrived.series ??= {
      active: recorder.active(arrived.labels),
      responses: arrived.branch(),
    });
    countActive(request, exchange, 1);
    if (recorder.headers) {
      exchange.onHeaders((response) => {
        const node = atHeaders(request.responses, exchange, response);
        const series = (node.series ??= { headers: undefined, ended: undefined });
        series.headers ??= recorder.headers?.(node.labels);
        series.headers?.((clock.now() - start) / 1000, traceId);
      });
    }
    exchange.onEnd((ending) => {
      countActive(request, exchange, -1);
      const node = atEnd(request.responses, exchange, ending);
      const series = (node.series ??= { headers: undefined, ended: undefined });
      series.ended ??= recorder.ended(node.labels);
      series.ended((clock.now() - start) / 1000, traceId);
    });
  }

  return {
    "~prepare"(endpoint) {
      const root = new SeriesTree<RequestSeries>(ofEndpoint(endpoint));
      if (endpoint) announce(endpoint, root.labels);
      return (exchange, elapsedMs) => {
        try {
          observe(root, exchange, clock.now() - elapsedMs);
        } catch (error) {
          logFailure(exchange.log, error);
        }
      };
    },
  };
}

/** A back end that throws here must still hear of the request's end. */
function countActive(request: RequestSeries, exchange: Exchange, change: 1 | -1): void {
  try {
    request.active(change);
  } catch (error) {
    logFailure(exchange.log, error);
  }
}
