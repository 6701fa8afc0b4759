import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import * as tapir from "./tapir.mjs";
import { tracer } from "./tracer.mjs";

export { lastSpan } from "./tracer.mjs";

export const start = () => tapir.start({ interceptors: [openTelemetryTracing({ tracer })] });
