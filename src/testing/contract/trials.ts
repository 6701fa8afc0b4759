import type { Awaitable } from "../../codec/awaitable.js";
import { offersOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { fc, type Values } from "../values/fast-check.js";
import { messagesOf } from "../values/part-values.js";
import type { Trial } from "./report.js";

export interface Trials {
  readonly values: Values<Trial>;
  fit(trial: Trial): Awaitable<boolean>;
}

export function trialsOf(endpoint: AnyEndpoint): Trials {
  const { definition } = endpoint;
  const sockets = (definition.successes[0]?.slots ?? []).filter(({ part }) => part.in === "socket");
  const requests = messagesOf(definition.inputs, endpoint.show(), "client");
  const [talks] = messagesOf(
    sockets.map((slot) => ({ ...slot, key: "messages" })),
    endpoint.show(),
    "client",
  );
  // Each media type may have a schema of its own, so the input is made for the one that is sent.
  const inputs = requests.map(({ values, format }) =>
    values.map((input) =>
      format && requests.length > 1 ? { input, contentType: format.mediaType } : { input },
    ),
  );
  const requestFor = (type: string | undefined) =>
    requests.find(({ format }) => format?.mediaType === type) ?? requests[0];
  return {
    values: fc
      .tuple(fc.oneof(...inputs), talks.values, choice("accept", offersOf(definition)))
      .map(([request, talk, wanted]) => ({ ...request, ...talk, ...wanted })),
    fit: async ({ input, contentType, messages }) =>
      (await requestFor(contentType).fit(input)) && talks.fit({ messages }),
  };
}

const choice = (key: string, options: readonly string[]): Values<object> =>
  options.length > 1 ? fc.constantFrom(...options).map((option) => ({ [key]: option })) : fc.constant({});
