import type { Transport } from "../../endpoint/shared/client-interceptor.js";

/** A transport that runs inside its request's `~around`, by which tracing keeps other instrumentation out. */
export const surrounded =
  (send: Transport): Transport =>
  (request) =>
    request["~around"]?.(() => send(request)) ?? send(request);
