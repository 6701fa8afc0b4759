import {
  type InfiniteData,
  type QueryClient,
  skipToken,
  useInfiniteQuery,
  useMutation,
  useQueries,
  useQuery,
  useSuspenseInfiniteQuery,
  useSuspenseQuery,
} from "@tanstack/react-query";
import { endpoint, json } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { createQueries } from "tapir-ts/query";
import * as z from "zod";
import { api } from "../api.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if the value has exactly that type. */
declare const is: <Expected>() => <Actual>(
  value: Actual,
  ...same: Same<Actual, Expected> extends true ? [] : [never]
) => void;

type Book = { id: bigint; title: string; added: Date };
type Page = { books: Book[]; next?: number | undefined };
declare const [book, id, cache]: [Book, bigint | undefined, QueryClient];

const queries = createQueries(api, createClient(api, { baseUrl: "/" }));
const { get, list, add } = queries.books;

// @ts-expect-error: `is` can fail.
is<Book>()(useQuery(get.queryOptions({ id: 1n })).data);
is<Book | undefined>()(useQuery(get.queryOptions({ id: 1n }, { staleTime: 5000 })).data);
is<Book | undefined>()(useQuery(get.queryOptions(id ? { id } : skipToken)).data);
is<string | undefined>()(useQuery(get.queryOptions({ id: 1n }, { select: (one) => one.title })).data);
is<string | undefined>()(useQuery(get.queryOptions(skipToken, { select: (one) => one.title })).data);
is<string | undefined>()(useQuery({ ...get.queryOptions({ id: 1n }), select: (one) => one.title }).data);
is<Book>()(useQuery(get.queryOptions({ id: 1n }, { initialData: book })).data);
is<Book>()(useSuspenseQuery(get.queryOptions({ id: 1n })).data);
is<null>()(useSuspenseQuery(queries.ping.queryOptions()).data);
is<Book | undefined>()(useQueries({ queries: [get.queryOptions({ id: 1n })] })[0].data);
is<Book | undefined>()(cache.getQueryData(get.queryOptions({ id: 1n }).queryKey));
is<Book>()(await cache.fetchQuery(get.queryOptions({ id: 1n })));

const { error } = useQuery(get.queryOptions({ id: 1n }));
if (error?.status === 404) is<{ message: string }>()(error.error);
if (error?.status === 503) is<{ until: Date }>()(error.error);
if (error?.status === 500) is<string | undefined>()(error.body);
if (error?.kind === "refused") is<number | undefined>()(error.problem?.status);

const pages = list.infiniteQueryOptions((cursor) => ({ cursor }), {
  initialPageParam: 0,
  getNextPageParam: (page) => page.next,
});
is<InfiniteData<Page, number> | undefined>()(useInfiniteQuery(pages).data);
is<InfiniteData<Page, number>>()(useSuspenseInfiniteQuery(pages).data);
is<InfiniteData<Page, number> | undefined>()(cache.getQueryData(pages.queryKey));
await cache.prefetchInfiniteQuery(pages);
const flat = list.infiniteQueryOptions(id ? (cursor) => ({ cursor }) : skipToken, {
  initialPageParam: undefined as number | undefined,
  getNextPageParam: (page) => page.next,
  select: (data) => data.pages.flatMap((page) => page.books),
});
is<Book[] | undefined>()(useInfiniteQuery(flat).data);
useInfiniteQuery(
  list.infiniteQueryOptions((cursor) => ({ cursor }), {
    initialPageParam: undefined,
    getNextPageParam: (page) => page.next,
  }),
);

const adding = useMutation(
  add.mutationOptions({
    onMutate: (input) => input.book.title,
    onError: (failure, _, title) => failure.status === 401 && failure.error.message + title?.trim(),
  }),
);
is<Book>()(await adding.mutateAsync({ book: { title: "Eden" } }));
useMutation(queries.ping.mutationOptions()).mutate();
queries.books.search.key({ filter: { since: new Date() } });

const loose = endpoint.get("/").out(json(z.object({ anything: z.any(), something: z.unknown() })));
useQuery(createQueries(loose, createClient(loose, { baseUrl: "/" })).queryOptions());

// @ts-expect-error: the input is required.
get.queryOptions();
// @ts-expect-error: the id is a bigint.
get.queryOptions({ id: 1 });
// @ts-expect-error: there is no such input.
get.key({ title: "Eden" });
// @ts-expect-error: a query that suspends can't be skipped.
useSuspenseQuery(get.queryOptions(id ? { id } : skipToken));
// @ts-expect-error: the cursor is a number.
list.infiniteQueryOptions((cursor) => ({ cursor }), { initialPageParam: "a", getNextPageParam: () => "b" });
// @ts-expect-error: a WebSocket can't be cached.
queries.chat.queryOptions();
// @ts-expect-error: nor can a stream beside a header.
queries.all.queryOptions();
// @ts-expect-error: nor can events.
queries.live.mutationOptions();
