import type {
  dataTagErrorSymbol,
  dataTagSymbol,
  InfiniteData,
  InfiniteQueryObserverOptions,
  MutationObserverOptions,
  QueryFunction,
  QueryKey,
  QueryObserverOptions,
  SkipToken,
} from "@tanstack/query-core";
import type { CallOptions } from "../client/options/options.js";
import type { CallInput, CallResult } from "../client/types.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import type { QueryError } from "./error.js";

/** Factories of options for TanStack Query, which mirror the record of endpoints that they were made from. */
export type Queries<A> = A extends AnyEndpoint
  ? true extends HoldsStream<QueryData<A>>
    ? "TanStack Query can't cache a stream or a WebSocket: call this endpoint with the client"
    : EndpointQueries<A>
  : { readonly [K in keyof A]: Queries<A[K]> } & {
      /** Matches every query of the endpoints in this record. */
      key(): QueryKey;
    };

/** The value of an endpoint's success. One with no value gives `null`. */
export type QueryData<E extends AnyEndpoint> = DataOf<CallResult<E>>;

type DataOf<Result> = Result extends { ok: true; value: infer Value } ? OrNull<Value> : never;
type OrNull<Value> = Value extends undefined ? null : Value;

type IsStream<T> = 0 extends 1 & T ? false : T extends AsyncIterable<unknown> ? true : false;
type HoldsStream<T> = IsStream<T> | (T extends object ? { [K in keyof T]: IsStream<T[K]> }[keyof T] : false);

/** The factories of one endpoint. */
export interface EndpointQueries<E extends AnyEndpoint, Input = CallInput<E>, Data = QueryData<E>> {
  /** Matches the queries whose input has these values, or with no argument all of the endpoint's. */
  key(input?: Part<Input>): QueryKey;

  /** Options for `useQuery`, `useSuspenseQuery` and `prefetchQuery`. */
  queryOptions<Selected = Data, Initial extends Data | (() => Data | undefined) | undefined = undefined>(
    ...given: Arguments<Input, Given<Single<E, Data, Selected>, E> & { initialData?: Initial }>
  ): Made<Single<E, Data, Selected>, E, Data, QueryFunction<Data>> & WithInitial<Initial, Data>;
  /** With `skipToken` for the input, the query doesn't run. */
  queryOptions<Selected = Data>(
    input: Input | SkipToken,
    options?: Given<Single<E, Data, Selected>, E>,
  ): Made<Single<E, Data, Selected>, E, Data, QueryFunction<Data> | SkipToken>;

  /** Options for `useInfiniteQuery`. The function gives the input for a page. */
  infiniteQueryOptions<Page, Selected = InfiniteData<Data, Page>>(
    inputOf: (page: NoInfer<PageArgument<Page>>) => Input,
    options: Given<Paged<E, Data, Selected, Page>, E>,
  ): Made<Paged<E, Data, Selected, Page>, E, InfiniteData<Data, Page>, QueryFunction<Data, QueryKey, Page>>;
  /** With `skipToken` for the function, the query doesn't run. */
  infiniteQueryOptions<Page, Selected = InfiniteData<Data, Page>>(
    inputOf: ((page: NoInfer<PageArgument<Page>>) => Input) | SkipToken,
    options: Given<Paged<E, Data, Selected, Page>, E>,
  ): Made<
    Paged<E, Data, Selected, Page>,
    E,
    InfiniteData<Data, Page>,
    QueryFunction<Data, QueryKey, Page> | SkipToken
  >;

  /** Options for `useMutation`. `mutate` takes the endpoint's input. */
  mutationOptions<Context = unknown>(
    options?: Given<Mutating<E, Input, Data, Context>, E>,
  ): Mutating<E, Input, Data, Context> & { mutationKey: QueryKey };
}

type Single<E extends AnyEndpoint, Data, Selected> = QueryObserverOptions<Data, QueryError<E>, Selected>;

type Paged<E extends AnyEndpoint, Data, Selected, Page> = InfiniteQueryObserverOptions<
  Data,
  QueryError<E>,
  Selected,
  QueryKey,
  Page
>;

/** A first page of `undefined` or `null` says nothing of the later ones, and the function is typed before they are known. */
// oxlint-disable-next-line typescript/no-explicit-any
type PageArgument<Page> = [Page] extends [null | undefined] ? any : Page;

type Mutating<E extends AnyEndpoint, Input, Data, Context> = MutationObserverOptions<
  Data,
  QueryError<E>,
  // `void` lets `mutate()` go without an argument.
  {} extends Input ? Input | void : Input,
  Context
>;

/** TanStack's options, less those that the factory sets. */
type Given<Options, E> = Omit<Options, "queryKey" | "queryFn" | "mutationKey" | "mutationFn"> & {
  /** The client's options for each call. They are no part of the key. */
  call?: Omit<CallOptions<E>, "signal">;
};

/**
 * A query's key, which types `getQueryData` and `setQueryData`. It stands for TanStack's `DataTag`,
 * which the compiler would spell out in a user's declarations with symbols that they don't import.
 */
export interface TaggedKey<Data, Failure> extends ReadonlyArray<unknown> {
  [dataTagSymbol]: Data;
  [dataTagErrorSymbol]: Failure;
}

type Made<Options, E extends AnyEndpoint, Cached, Fetch> = Omit<Options, "queryKey" | "queryFn"> & {
  queryKey: TaggedKey<Cached, QueryError<E>>;
  queryFn: Fetch;
};

/** With initial data, `useQuery` knows that `data` is never undefined. */
type WithInitial<Initial, Data> = [Initial] extends [Data | (() => Data)]
  ? { initialData: Data | (() => Data) }
  : unknown;

type Arguments<Input, Options> = {} extends Input
  ? [input?: Input, options?: Options]
  : [input: Input, options?: Options];

type Part<T> = T extends Date | readonly unknown[]
  ? T
  : T extends object
    ? { [K in keyof T]?: Part<T[K]> }
    : T;
