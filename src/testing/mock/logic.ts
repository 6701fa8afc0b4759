import { isLazy } from "../../client/request/upload.js";
import { findError, type Output } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { AnyLogic } from "../../endpoint/shared/implemented.js";
import { fail, ok } from "../../endpoint/shared/result.js";
import { noExample } from "../values/examples.js";
import { fc } from "../values/fast-check.js";
import { messagesOf } from "../values/part-values.js";
import { echo } from "./echo.js";

type Input = Record<string, unknown>;

/** How many responses are tried, where an async refinement can refuse one. */
const TRIES = 100;

/** Logic that gives the first success, or the response that `Prefer: code=404` asks for. */
export function mockLogic(endpoint: AnyEndpoint, seed: number): AnyLogic {
  const { successes, errors, inputs, method } = endpoint.definition;
  const compile = (output: Output) => ({ status: output.status, make: responder(output, endpoint) });
  const [good, bad] = [successes.map(compile), errors.map(compile)];
  return async (input, { request }) => {
    for (const { key, part } of inputs) if (part.in === "body") await drain(input[key]);
    const wanted = Number(/\bcode="?(\d{3})\b/.exec(String(request.headers.prefer))?.[1]);
    const ownSeed = fc.hash(`${seed} ${method} ${request.url}`);
    const error = findError(bad, wanted);
    if (error) return fail(wanted, await error.make(ownSeed, input));
    const success = good.find(({ status }) => status === wanted) ?? good[0];
    return success ? ok(Number(success.status), await success.make(ownSeed, input)) : ok();
  };
}

/** A stream's items are checked only as they are read. */
async function drain(body: unknown): Promise<void> {
  if (isLazy(body)) for await (const _ of body);
}

function responder({ status, slots, record }: Output, endpoint: AnyEndpoint) {
  const place = `the ${status} response of ${endpoint.show()}`;
  const messages = messagesOf(slots, place, "server");
  const unbiased = fc.noBias(messages.values);
  const socket = slots.find(({ part }) => part.in === "socket");

  return async (seed: number, input: Input): Promise<unknown> => {
    for (let tries = 0; tries < TRIES; tries++) {
      const [made = {}] = fc.sample(unbiased, { seed: seed + tries, numRuns: 1, examples: [] });
      for (const values of [echo(input, made, endpoint.definition, slots), made]) {
        if (!(await messages.fit(values))) continue;
        if (socket) values[socket.key] = replying(values[socket.key] as unknown[]);
        return record ? values : values[""];
      }
    }
    throw noExample(place);
  };
}

/** One message when the socket opens, and one for each of the client's. */
const replying = (replies: readonly unknown[]) =>
  async function* (messages: AsyncIterable<unknown>) {
    let count = 0;
    yield replies[0];
    for await (const _ of messages) yield replies[++count % replies.length];
  };
