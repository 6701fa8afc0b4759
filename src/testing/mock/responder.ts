import Negotiator from "negotiator";
import type { Format } from "../../endpoint/bodies/format.js";
import { essenceOf } from "../../endpoint/bodies/media-type.js";
import type { Output } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { noExample } from "../values/examples.js";
import { fc } from "../values/fast-check.js";
import { mayFit } from "../values/fit.js";
import { type Messages, messagesOf } from "../values/part-values.js";
import { echo } from "./echo.js";

/** What a request says of the answer that it wants. */
export interface Wish {
  readonly input: Record<string, unknown>;
  readonly seed: number;
  readonly accept: string | undefined;
  /** The name of one of the response's examples. */
  readonly example: string | undefined;
}

/** How many responses are tried, where an async refinement can refuse one. */
const TRIES = 100;

/** Makes the values of one declared response. */
export function responder(output: Output, endpoint: AnyEndpoint): (wish: Wish) => Promise<unknown> {
  const { status, slots, record } = output;
  const place = `the ${status} response of ${endpoint.show()}`;
  const offers = messagesOf(slots, place, "server", (format) => [...bodiesOf(output, format).values()][0]);
  const [body, socket] = ["body", "socket"].map((kind) => slots.find(({ part }) => part.in === kind));

  return async ({ input, seed, accept, example }) => {
    const { values: arbitrary, fit, format } = preferred(offers, accept);
    const named = format && example !== undefined ? bodiesOf(output, format).get(example) : undefined;
    const unbiased = fc.noBias(arbitrary);
    for (let tries = 0; tries < TRIES; tries++) {
      const [made = {}] = fc.sample(unbiased, { seed: seed + tries, numRuns: 1, examples: [] });
      const wished =
        body && named !== undefined
          ? { ...made, [body.key]: named }
          : echo(input, made, endpoint.definition, slots);
      for (const values of [wished, made]) {
        if (!(await fit(values))) continue;
        const sent = { ...values };
        if (socket) sent[socket.key] = replying(values[socket.key] as unknown[]);
        // A list would suit a JSON array too, if the body can also be that.
        if (body && format && isStream(format)) sent[body.key] = streaming(values[body.key] as unknown[]);
        return record ? sent : sent[""];
      }
    }
    throw noExample(place);
  };
}

const isStream = ({ shape }: Format) => shape === "items" || shape === "events";

/** The response's named examples that fit a media type, each as a whole body. */
function bodiesOf({ examples = {} }: Output, format: Format): Map<string, unknown> {
  const { schema, shape } = format;
  const fitting = Object.entries(examples).filter(([, value]) => schema && mayFit(schema, value));
  const whole = (data: unknown) => (isStream(format) ? [shape === "events" ? { data } : data] : data);
  return new Map(fitting.map(([name, value]) => [name, whole(value)]));
}

function preferred(offers: readonly [Messages, ...Messages[]], accept: string | undefined): Messages {
  if (offers.length === 1 || accept === undefined) return offers[0];
  const types = offers.map(({ format }) => essenceOf(format?.mediaType ?? ""));
  const chosen = new Negotiator({ headers: { accept } }).mediaType(types);
  return offers[types.indexOf(chosen ?? "")] ?? offers[0];
}

async function* streaming(items: readonly unknown[]) {
  yield* items;
}

/** One message when the socket opens, and one for each of the client's. */
const replying = (replies: readonly unknown[]) =>
  async function* (messages: AsyncIterable<unknown>) {
    let count = 0;
    yield replies[0];
    for await (const _ of messages) yield replies[++count % replies.length];
  };
