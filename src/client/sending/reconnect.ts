import type { EventReading, ServerEvent } from "../../endpoint/bodies/events/event.js";
import { type Cursor, cursor, DONE, open } from "../../endpoint/bodies/lazy.js";
import { bodyOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { inUtf8Bytes } from "../../endpoint/parts/header-text.js";
import { blame, ClientError } from "../error.js";
import type { CallOptions } from "../options/options.js";
import { layHeaders } from "../request/headers.js";
import { type AnyCallResult, unwrap } from "../unwrap.js";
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
  if (key !== undefined) holder[key] = goingOn(holder[key] as EventReading, call, policy);
  return result;
}

/** Events are a success's value, or one member of it. */
function placeOfEvents(result: AnyCallResult): [Record<string, unknown>, string | undefined] {
  const isEvents = (value: unknown) => Symbol.asyncIterator in Object(value) && "~progress" in Object(value);
  if (!result.ok || isEvents(result.value)) return [result, result.ok ? "value" : undefined];
  const record = Object(result.value);
  return [record, Object.keys(record).find((key) => isEvents(record[key]))];
}

function goingOn(first: EventReading, call: Repeatable, policy: RetryPolicy): Cursor<ServerEvent<unknown>> {
  const { endpoint, options } = call;
  const lifetime = new Lifetime(endpoint, options.signal);
  lifetime.makeAbortable();
  let events = first;
  let progress = { ...first["~progress"] };
  let failures = 0;
  let closed = false;

  /** A POST could do its work twice, unless an id tells the server where it was. */
  const canResume = () => isIdempotent(endpoint.definition.method) || Boolean(progress.lastEventId);

  const mayPass = (error: unknown) =>
    error instanceof ClientError &&
    !lifetime.signal?.aborted &&
    (error.kind === "network" || error.kind === "timeout" || policy.statuses.includes(error.status ?? 0));

  async function* all(): AsyncGenerator<ServerEvent<unknown>> {
    for (;;) {
      const openedAt = performance.now();
      let failure: unknown;
      try {
        for await (const event of events) {
          failures = 0;
          yield event;
        }
      } catch (error) {
        failure = error;
      }
      progress = { ...progress, interrupted: false, ...events["~progress"] };
      if (!((progress.interrupted || mayPass(failure)) && canResume())) {
        if (failure) throw failure;
        return;
      }
      // A quiet stream that stayed open was no failure.
      if (performance.now() - openedAt > policy.maxDelayMs) failures = 0;
      const result = await reopen(failure ?? shutDown(endpoint));
      if (!result || result.status === 204) return;
      unwrap(result);
      const [holder, key] = placeOfEvents(result);
      if (key === undefined) throw noEvents(endpoint, result);
      events = holder[key] as EventReading;
    }
  }

  /** Gives undefined for a 204 that the endpoint doesn't declare. */
  async function reopen(cause: unknown): Promise<AnyCallResult | undefined> {
    const { lastEventId, retryMs = 0 } = progress;
    const headers = layHeaders({}, options.headers);
    // HTML standard, section 9.2.4: the id goes as UTF-8.
    if (lastEventId !== undefined) headers["last-event-id"] = inUtf8Bytes(lastEventId);
    for (let failure = cause; ; ) {
      if (++failures >= policy.attempts) throw failure;
      const given = failure instanceof ClientError ? failure.headers : undefined;
      const asked = retryAfterMs((name) => given?.get(name));
      const backOff = backOffMs({ ...policy, delayMs: retryMs || policy.delayMs }, failures);
      await lifetime.pause(Math.min(Math.max(retryMs, asked, backOff), MAX_DELAY_MS));
      try {
        return await call.send({ ...options, headers, signal: lifetime.signal });
      } catch (error) {
        if (error instanceof ClientError && error.status === 204) return undefined;
        if (!mayPass(error)) throw error;
        failure = error;
      }
    }
  }

  const generator = all();
  const close = () => {
    closed = true;
    lifetime.abort();
    lifetime.end();
    return open(events).return();
  };
  const next = async () => {
    try {
      const item = closed ? DONE : await generator.next();
      if (item.done) lifetime.end();
      return item;
    } catch (error) {
      lifetime.end();
      if (closed) return DONE;
      throw blame(error, endpoint);
    }
  };
  return cursor(next, close);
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

const noEvents = (endpoint: AnyEndpoint, { status, headers }: AnyCallResult) =>
  new ClientError("status", `got a ${status} with no events`, { endpoint, status, headers });
