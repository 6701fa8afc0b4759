import { isSpanContextValid, TraceFlags, trace } from "@opentelemetry/api";
import type { LabelSet } from "../metrics/labels.js";
import type { describeMetrics } from "../metrics/names.js";
import type { Recorder } from "../metrics/request-metrics.js";
import { type AnyRegistry, familyIn } from "./family.js";
import { Count, Distribution, Level } from "./series.js";

interface Settings {
  readonly described: ReturnType<typeof describeMetrics>;
  readonly buckets: readonly number[];
  readonly exemplars: boolean;
}

export function registryRecorder(
  registry: AnyRegistry,
  { described, buckets, exemplars }: Settings,
): Recorder {
  const active = familyIn(registry, { ...described.active, type: "gauge" }, () => new Level());
  const total = familyIn(registry, { ...described.total, type: "counter" }, () => new Count());
  const duration = familyIn(
    registry,
    { ...described.duration, type: "histogram" },
    () => new Distribution(buckets),
  );
  const durationOf = (labels: LabelSet, phase: string) => duration.seriesFor({ ...labels, phase });
  return {
    announce: (labels) => void total.seriesFor(labels),
    active(labels) {
      const level = active.seriesFor(labels);
      return (change) => {
        level.value += change;
      };
    },
    headers(labels) {
      const durations = durationOf(labels, "headers");
      return (seconds, traceId) => durations.observe(seconds, traceId);
    },
    ended(labels) {
      const count = total.seriesFor(labels);
      const durations = durationOf(labels, "body");
      return (seconds, traceId) => {
        count.value++;
        durations.observe(seconds, traceId);
      };
    },
    traceId: exemplars ? sampledTraceId : undefined,
  };
}

/** An exemplar of a trace that wasn't sampled would link to nothing. */
function sampledTraceId(): string | undefined {
  const span = trace.getActiveSpan()?.spanContext();
  return span && span.traceFlags & TraceFlags.SAMPLED && isSpanContextValid(span) ? span.traceId : undefined;
}
