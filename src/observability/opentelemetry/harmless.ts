import { diag } from "@opentelemetry/api";

/** Telemetry that throws must not fail a call. A client has no log, so OpenTelemetry's own is told. */
export function harmless<T>(record: () => T): T | undefined {
  try {
    return record();
  } catch (error) {
    diag.error("tapir-ts: the client's telemetry threw", error);
    return undefined;
  }
}
