import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import type { Ending } from "../../endpoint/shared/interceptor.js";
import { methodOf } from "../method.js";

/** A label's value. Undefined or "" leaves the label out. */
export type LabelValue = string | number | boolean | undefined;

/** The labels of the default metrics, by name. Each distinct value makes new series, so keep the values few. */
export interface Labels {
  /** Asked once for each endpoint, at start-up. `endpoint` is undefined for requests that match none. */
  readonly forEndpoint: Readonly<Record<string, (endpoint: AnyEndpoint | undefined) => LabelValue>>;
  /** Asked as each request arrives. */
  readonly forRequest: Readonly<
    Record<string, (endpoint: AnyEndpoint | undefined, request: ServerRequest) => LabelValue>
  >;
  /** Asked at the end, and also as the headers go out, then with the outcome "completed". */
  readonly forResponse: Readonly<Record<string, (ending: Ending) => LabelValue>>;
}

/** The labels of one series. */
export type LabelSet = Readonly<Record<string, Exclude<LabelValue, undefined>>>;

const CLASSES = ["0xx", "1xx", "2xx", "3xx", "4xx", "5xx"];

const path = (endpoint: AnyEndpoint | undefined): string => endpoint?.definition.pathTemplate ?? "unmatched";

const method = (_endpoint: AnyEndpoint | undefined, request: ServerRequest): string => methodOf(request);

export const classOfStatus = (status: number): string => CLASSES[Math.floor(status / 100)] ?? "_OTHER";

function status({ outcome, response }: Ending): string {
  if (outcome === "failed") return "5xx";
  return response ? classOfStatus(response.status) : "aborted";
}

/** `path` is the template or "unmatched", `method` a known one or "_OTHER", `status` a class or "aborted". */
export const defaultLabels = Object.freeze({
  forEndpoint: Object.freeze({}),
  forRequest: Object.freeze({ path, method }),
  forResponse: Object.freeze({ status }),
});

/** The same text for two sets that a back end would take for one series. */
export const keyOf = (labels: LabelSet): string =>
  JSON.stringify(
    Object.keys(labels)
      .sort()
      .map((name) => [name, String(labels[name])]),
  );

/** What a back end allows as a label's name. */
export interface LabelNames {
  readonly pattern: RegExp;
  /** The pattern in words. */
  readonly rule: string;
  readonly reserved: readonly string[];
}

/** Fills in the groups that are left out, and refuses what the back end couldn't record. */
export function resolveLabels(given: Partial<Labels>, usual: Labels, names: LabelNames): Labels {
  const invalid = (message: string) => new TapirError("INVALID_OPTION", message);
  const stray = Object.keys(given).find((group) => !Object.hasOwn(usual, group));
  if (stray)
    throw invalid(`labels has "${stray}". Put each label in forEndpoint, forRequest or forResponse.`);

  const {
    forEndpoint = usual.forEndpoint,
    forRequest = usual.forRequest,
    forResponse = usual.forResponse,
  } = given;
  const labels = { forEndpoint, forRequest, forResponse };
  const taken = new Set(names.reserved);
  for (const [group, members] of Object.entries(labels)) {
    for (const [name, read] of Object.entries(members)) {
      const where = `labels.${group}.${name}`;
      if (typeof read !== "function")
        throw invalid(`${where} must be a function that gives the label's value.`);
      if (!names.pattern.test(name)) throw invalid(`${where} can't be a label's name. Use ${names.rule}.`);
      if (taken.has(name)) throw invalid(`${where}: the name "${name}" is already in use. Choose another.`);
      taken.add(name);
    }
  }
  return labels;
}
