import type { Awaitable } from "../../codec/awaitable.js";
import { bodyOf, offersOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { fc, type Values } from "../values/fast-check.js";
import { messagesOf } from "../values/part-values.js";

/** All that one call sends. */
export interface Trial {
  readonly input: Record<string, unknown>;
  /** These two are chosen only where there are several media types. */
  readonly contentType?: string;
  readonly accept?: string;
  /** For a WebSocket. */
  readonly messages?: readonly unknown[];
}

export interface Trials {
  readonly values: Values<Trial>;
  fit(trial: Trial): Awaitable<boolean>;
}

export function trialsOf(endpoint: AnyEndpoint): Trials {
  const { definition } = endpoint;
  const sockets = (definition.successes[0]?.slots ?? []).filter(({ part }) => part.in === "socket");
  const requests = messagesOf(definition.inputs, endpoint.show(), "client");
  const talks = messagesOf(
    sockets.map((slot) => ({ ...slot, key: "messages" })),
    endpoint.show(),
    "client",
  );
  const mediaTypes = bodyOf(definition.inputs)?.formats.map(({ mediaType }) => mediaType) ?? [];
  const choices = fc.tuple(choice("contentType", mediaTypes), choice("accept", offersOf(definition)));
  return {
    values: fc
      .tuple(requests.values, talks.values, choices)
      .map(([input, talk, [sent, wanted]]) => ({ input, ...talk, ...sent, ...wanted })),
    fit: async ({ input, messages }) => (await requests.fit(input)) && talks.fit({ messages }),
  };
}

const choice = (key: string, options: readonly string[]): Values<object> =>
  options.length > 1 ? fc.constantFrom(...options).map((option) => ({ [key]: option })) : fc.constant({});
