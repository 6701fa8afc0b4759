import {
  type MutationFunctionContext,
  type MutationOptions,
  type QueryFunctionContext,
  type QueryKey,
  skipToken,
} from "@tanstack/query-core";
import type { CallOptions } from "../client/options/options.js";
import { bodyOf, socketOf } from "../endpoint/definition.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";
import { type AnyCall, dataOf, type Retry, shouldRetry } from "./calling.js";
import { keyedInput } from "./key.js";

interface Given {
  readonly call?: CallOptions;
  readonly retry?: Retry;
  readonly initialPageParam?: unknown;
}

/** As in TanStack Query, which makes none on a server. */
const USUAL_RETRIES = typeof window === "undefined" || "Deno" in globalThis ? 0 : 3;

type InputOf = (page: unknown) => unknown;

/** One endpoint's factories at run time. `EndpointQueries` gives them their types. */
export function factoriesOf(endpoint: AnyEndpoint, send: AnyCall, path: readonly string[]): object {
  function sharedOptions(given: Given) {
    checkCacheable(endpoint);
    const { call: _call, ...options } = given;
    // A function of the user's own decides alone.
    return { ...options, retry: typeof options.retry === "function" ? options.retry : shouldRetry };
  }

  function queryOptions(type: string, inputOf: InputOf | typeof skipToken, given: Given) {
    const options = sharedOptions(given);
    if (typeof inputOf === "symbol") return { ...options, queryKey: [path, { type }], queryFn: inputOf };
    return {
      ...options,
      queryKey: [path, { type, ...keyedInput(endpoint, inputOf(given.initialPageParam)) }],
      queryFn: ({ client, queryKey, pageParam, signal }: QueryFunctionContext) =>
        dataOf(
          endpoint,
          send(inputOf(pageParam), { ...given.call, signal }),
          () => given.retry ?? client.defaultQueryOptions({ queryKey }).retry ?? USUAL_RETRIES,
        ),
    };
  }

  return {
    key: (input?: unknown): QueryKey =>
      input ? [path, { input: keyedInput(endpoint, input).input }] : [path],
    queryOptions: (input?: unknown, given: Given = {}) =>
      queryOptions("query", input === skipToken ? skipToken : () => input, given),
    infiniteQueryOptions: (inputOf: InputOf | typeof skipToken, given: Given) =>
      queryOptions("infinite", inputOf, given),
    mutationOptions: (given: Given = {}) => ({
      ...sharedOptions(given),
      mutationKey: [path],
      mutationFn: (input: unknown, context?: MutationFunctionContext) =>
        dataOf(
          endpoint,
          send(input, { ...given.call }),
          () =>
            given.retry ??
            context?.client.defaultMutationOptions<MutationOptions<unknown, Error>>({ mutationKey: [path] })
              .retry ??
            0,
        ),
    }),
  };
}

function checkCacheable(endpoint: AnyEndpoint): void {
  const { definition } = endpoint;
  const formats = definition.successes.flatMap(({ slots }) => bodyOf(slots)?.formats ?? []);
  const streams = formats.some(({ shape }) => ["byte-stream", "items", "events"].includes(shape));
  if (socketOf(definition) || (streams && definition.method !== "HEAD"))
    throw new TapirError(
      "INVALID_API",
      `${endpoint.show()}: TanStack Query can't cache a stream or a WebSocket. Call it with the client.`,
    );
}
