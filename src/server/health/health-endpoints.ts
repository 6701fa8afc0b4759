import { text } from "../../endpoint/bodies/text.js";
import { endpoint } from "../../endpoint/builder.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Logger } from "../../endpoint/shared/context.js";
import { builtIn, type Implemented, implemented } from "../../endpoint/shared/implemented.js";
import { OPERATIONAL } from "../../endpoint/shared/operational.js";
import { fail, ok } from "../../endpoint/shared/result.js";
import { RequestContext } from "../pipeline/context.js";

/** Throws or rejects when not ready. `signal` aborts at the time limit. */
type Check = (call: { readonly signal: AbortSignal }) => unknown;

/** What `healthEndpoints` can be given. */
export interface HealthOptions {
  /** What `/readyz` asks, all at once. What a check returns is ignored. */
  readonly checks?: Readonly<Record<string, Check>> | undefined;
  /** How long a check may take, before it counts as not ready. 800 ms, since Kubernetes waits for 1 s. */
  readonly timeoutMs?: number | undefined;
}

/**
 * `GET /healthz`, which says that the process answers, and `GET /readyz`, which says that it should get
 * traffic. They are left out of the document, the metrics, the traces and the request log.
 *
 * @example
 * ```ts
 * import { healthEndpoints, serve } from "tapir-ts/server";
 *
 * declare const pool: { query(text: string): Promise<unknown> };
 *
 * const health = healthEndpoints({ checks: { database: () => pool.query("select 1") } });
 * await serve({ endpoints: [health], port: 8080, shutdown: { delayMs: 5000 } });
 * ```
 */
export function healthEndpoints(options: HealthOptions = {}): Implemented {
  checkOptionNames("healthEndpoints()", options, { checks: true, timeoutMs: true });
  const { checks = {}, timeoutMs = 800 } = options;
  if (Object(checks) !== checks || Object.values(checks).some((check) => typeof check !== "function"))
    throw new TapirError("INVALID_OPTION", "healthEndpoints() needs checks to be a record of functions.");
  if (!(timeoutMs > 0 && timeoutMs < 2 ** 31))
    throw new TapirError("INVALID_OPTION", "healthEndpoints() needs a finite timeoutMs above 0.");

  const probe = endpoint.hidden().attribute(OPERATIONAL, true);
  const live = builtIn(probe.get("/healthz").out(text()), (_, { setHeader }) => {
    setHeader("cache-control", "no-store");
    return ok("ok\n");
  });
  const ready = builtIn(probe.get("/readyz").out(text()).errorOut(503, text()), async (_, context) => {
    context.setHeader("cache-control", "no-store");
    const { drain } = RequestContext.exchangeOf(context, "healthEndpoints()").server;
    if (drain.announced) return fail(503, "shutting down\n");
    const runs = Object.entries(checks).map(([name, check]) => passes(name, check, timeoutMs, context.log));
    return (await Promise.all(runs)).includes(false) ? fail(503, "not ready\n") : ok("ok\n");
  });
  return implemented([...live["~served"], ...ready["~served"]]);
}

async function passes(name: string, check: Check, timeoutMs: number, log: Logger): Promise<boolean> {
  const controller = new AbortController();
  const { signal } = controller;
  const late = new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  const timer = setTimeout(() => controller.abort(new Error(`No answer within ${timeoutMs} ms`)), timeoutMs);
  try {
    await Promise.race([check({ signal }), late]);
    return true;
  } catch (error) {
    log.warn({ check: name, err: error }, "A readiness check failed");
    return false;
  } finally {
    clearTimeout(timer);
  }
}
