import type { EventReading, Reconnection } from "../../endpoint/bodies/events/event.js";
import { bodyOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { inUtf8Bytes } from "../../endpoint/parts/header-text.js";
import { blame, ClientError } from "../error.js";
import type { CallOptions } from "../options/options.js";
import { layHeaders } from "../request/headers.js";
import type { AnyCallResult } from "../unwrap.js";
import { Lifetime, MAX_DELAY_MS } from "./lifetime.js";
import { backOffMs, isIdempotent, type RetryPolicy, retryAfterMs } from "./retry.js";

/** One call, which can be made again with other options. */
export interface Repeatable {
  readonly endpoint: AnyEndpoint;
  readonly options: CallOptions;
  readonly send: (options: CallOptions) => Promise<AnyCallResult>;
}

/** Makes a call. If its result holds an event stream, that stream goes on after a break. */
export async function reconnecting(call: Repeatable, policy: RetryPolicy): Promise<AnyCallResult> {
  const result = await call.send(call.options);
  const [holder, key] = placeOfEvents(result);
  if (key !== undefined)
    holder[key] = (holder[key] as EventReading)["~resumed"](reconnectionOf(call, policy));
  return result;
}

/** Events are a success's value, or one member of it. */
function placeOfEvents(result: AnyCallResult): [Record<string, unknown>, string | undefined] {
  const isEvents = (value: unknown) => Symbol.asyncIterator in Object(value) && "~progress" in Object(value);
  if (!result.ok || isEvents(result.value)) return [result, result.ok ? "value" : undefined];
  const record = Object(result.value);
  return [record, Object.keys(record).find((key) => isEvents(record[key]))];
}

function reconnectionOf({ endpoint, options, send }: Repeatable, policy: RetryPolicy): Reconnection {
  const lifetime = new Lifetime(endpoint, options.signal);
  lifetime.makeAbortable();
  let final: unknown;

  function eventsIn(result: AnyCallResult): EventReading | undefined {
    if (result.status === 204) return undefined;
    const [holder, key] = placeOfEvents(result);
    if (key !== undefined) return holder[key] as EventReading;
    // The server meant this answer, whatever its status.
    throw (final = noEvents(endpoint, result));
  }

  return {
    idempotent: isIdempotent(endpoint.definition.method),
    steadyMs: policy.maxDelayMs,
    mayPass: (failure) =>
      failure instanceof ClientError &&
      failure !== final &&
      !lifetime.signal?.aborted &&
      (failure.kind === "network" ||
        failure.kind === "timeout" ||
        policy.statuses.includes(failure.status ?? 0)),
    wait({ retryMs = 0 }, failures, failure = shutDown(endpoint)) {
      if (failures >= policy.attempts) throw failure;
      const asked = retryAfterMs((name) =>
        failure instanceof ClientError ? failure.headers?.get(name) : null,
      );
      const backOff = backOffMs({ ...policy, delayMs: retryMs || policy.delayMs }, failures);
      return lifetime.pause(Math.min(Math.max(retryMs, asked, backOff), MAX_DELAY_MS));
    },
    async open({ lastEventId }) {
      try {
        const headers = layHeaders({}, options.headers);
        // HTML standard, section 9.2.4: the id goes as UTF-8.
        if (lastEventId !== undefined) headers["last-event-id"] = inUtf8Bytes(lastEventId);
        return eventsIn(await send({ ...options, headers, signal: lifetime.signal }));
      } catch (error) {
        if (error instanceof ClientError && error.status === 204) return undefined;
        throw blame(error, endpoint);
      }
    },
    close() {
      lifetime.abort();
      lifetime.end();
    },
  };
}

/** Whether an endpoint gives events, and sends no stream of its own, which could be read only once. */
export function canReconnect({ definition: { inputs, successes } }: AnyEndpoint): boolean {
  return (
    successes.some(({ slots }) => bodyOf(slots)?.formats.some(({ shape }) => shape === "events")) &&
    !bodyOf(inputs)?.formats.some(({ shape }) => shape === "items" || shape === "byte-stream")
  );
}

const shutDown = (endpoint: AnyEndpoint) =>
  new ClientError("network", "failed: the server is shutting down", { endpoint });

function noEvents(endpoint: AnyEndpoint, result: AnyCallResult): ClientError {
  const { status, headers } = result;
  const details = { endpoint, status, headers, ...(!result.ok && { cause: result.error }) };
  return new ClientError("status", `got a ${status} in place of more events`, details);
}
