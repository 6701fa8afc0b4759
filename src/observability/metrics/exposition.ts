import { text } from "../../endpoint/bodies/text.js";
import { endpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import type { Logger } from "../../endpoint/shared/context.js";
import { builtIn, type Implemented } from "../../endpoint/shared/implemented.js";
import { OPERATIONAL } from "../../endpoint/shared/operational.js";
import { ok } from "../../endpoint/shared/result.js";
import type { LabelNames } from "./labels.js";

/** What the back ends that Prometheus scrapes take. */
export interface ExpositionOptions {
  /** What the metrics' names begin with, before an underscore. The default is "tapir", and "" is none. */
  readonly namespace?: string | undefined;
  /** Where `endpoint` is served. The default is "/metrics". */
  readonly path?: string | undefined;
}

export const PROMETHEUS_LABELS: LabelNames = {
  pattern: /^(?!__)[a-zA-Z_]\w*$/,
  rule: "letters, digits and underscores, with no digit or double underscore first",
  reserved: ["le", "phase"],
};

/** The names and help texts of the default metrics. */
export function describeMetrics(namespace = "tapir") {
  if (typeof namespace !== "string" || !/^([a-zA-Z_]\w*)?$/.test(namespace)) {
    throw new TapirError(
      "INVALID_OPTION",
      `The namespace "${namespace}" can't begin a metric's name. Use letters, digits and underscores, with no digit first.`,
    );
  }
  const prefix = namespace && `${namespace}_`;
  return {
    active: { name: `${prefix}request_active`, help: "HTTP requests in flight." },
    total: { name: `${prefix}request_total`, help: "HTTP requests that have ended." },
    duration: {
      name: `${prefix}request_duration_seconds`,
      help: "Time from an HTTP request's arrival to its response's headers, or to the end of its body.",
    },
  };
}

export function scrapeEndpoint(
  { path = "/metrics" }: ExpositionOptions,
  mediaType: string,
  render: (log: Logger) => string | Promise<string>,
): Implemented<AnyEndpoint> {
  const described = endpoint.get(path).out(text({ mediaType })).hidden().attribute(OPERATIONAL, true);
  return builtIn(described, async (_input, { log }) => ok(await render(log)));
}
