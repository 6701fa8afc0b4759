import { TapirError } from "../../endpoint/error.js";
import type { LabelNames } from "./labels.js";

// How the default metrics are named for Prometheus.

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
