import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Ending, Exchange, ServerResponse } from "../../endpoint/shared/interceptor.js";
import { methodOf } from "../method.js";
import { classOfStatus, defaultLabels, type LabelSet, type Labels, type LabelValue } from "./labels.js";
import { logFailure } from "./metric.js";
import { type SeriesTree, withLabel } from "./series-tree.js";

/** Goes down a tree of series by the labels that are known at one moment. */
type Step<From> = <S>(node: SeriesTree<S>, exchange: Exchange, from: From) => SeriesTree<S>;

/** The labels of the default metrics, compiled for each moment at which some are read. */
export interface LabelReaders {
  readonly ofEndpoint: (endpoint: AnyEndpoint | undefined) => LabelSet;
  readonly atArrival: Step<Exchange>;
  readonly atHeaders: Step<ServerResponse>;
  readonly atEnd: Step<Ending>;
  /** The labels that a request with this method and class of status will get, if nothing else decides them. */
  readonly foresee: (ofEndpoint: LabelSet, method: string, status: string) => LabelSet | undefined;
}

const { path, method } = defaultLabels.forRequest;
const { status } = defaultLabels.forResponse;

export function compileLabels({ forEndpoint, forRequest, forResponse }: Labels): LabelReaders {
  // The default `path` is listed under `forRequest`, but is the same for all requests to an endpoint.
  const paths = Object.keys(forRequest).filter((name) => forRequest[name] === path);
  const ofRequest = Object.entries(forRequest).filter(([name]) => !paths.includes(name));
  const ofResponse = Object.entries(forResponse);
  const ofEndpoint = [...paths.map((name) => [name, path] as const), ...Object.entries(forEndpoint)];
  const [methodName, statusName] = [soleName(ofRequest, method), soleName(ofResponse, status)];

  const atEnd = stepBy(ofResponse);
  const general = {
    atArrival: stepBy<Exchange>(
      ofRequest.map(([name, read]) => [
        name,
        read === method ? methodOf : ({ endpoint, request }) => read(endpoint, request),
      ]),
    ),
    atHeaders: (node, exchange, response) =>
      atEnd(node, exchange, { outcome: "completed", response, error: undefined }),
    atEnd,
    foresee: () => undefined,
  } satisfies Partial<LabelReaders>;

  return {
    ofEndpoint: (endpoint) => readAll(ofEndpoint, endpoint),
    ...(methodName && statusName ? usual(methodName, statusName) : general),
  };
}

/** The default labels can't throw, and need neither the request built nor an `Ending` made up. */
const usual = (methodName: string, statusName: string): Omit<LabelReaders, "ofEndpoint"> => ({
  atArrival: (node, exchange) => node.child(methodName, methodOf(exchange)),
  atHeaders: (node, _exchange, response) => node.child(statusName, classOfStatus(response.status)),
  atEnd: (node, _exchange, ending) => node.child(statusName, status(ending)),
  foresee: (labels, method, status) => ({ ...labels, [methodName]: method, [statusName]: status }),
});

type Named<From> = readonly (readonly [name: string, read: (from: From) => LabelValue])[];

function soleName(labels: readonly (readonly [string, unknown])[], read: unknown): string | undefined {
  const [first, second] = labels;
  return first?.[1] === read && !second ? first?.[0] : undefined;
}

/** A label that throws is left out, so that the request is still counted. */
function stepBy<From>(labels: Named<From>): Step<From> {
  return (root, exchange, from) => {
    let node = root;
    for (const [name, read] of labels) {
      let value: LabelValue;
      try {
        value = read(from);
      } catch (error) {
        logFailure(exchange.log, error);
      }
      node = node.child(name, value);
    }
    return node;
  };
}

function readAll(labels: Named<AnyEndpoint | undefined>, endpoint: AnyEndpoint | undefined): LabelSet {
  return labels.reduce<LabelSet>((found, [name, read]) => {
    try {
      return withLabel(found, name, read(endpoint));
    } catch (cause) {
      const subject = endpoint?.show() ?? "unmatched requests, whose endpoint is undefined";
      throw new TapirError("INVALID_OPTION", `labels.forEndpoint.${name} threw for ${subject}.`, { cause });
    }
  }, {});
}
