import type { Client } from "../client/types.js";
import { type Api, withDefaultName } from "../endpoint/api.js";
import { isEndpoint } from "../endpoint/builder.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";
import type { AnyCall } from "./calling.js";
import { factoriesOf } from "./factories.js";
import type { Queries } from "./types.js";

/** What `createQueries` can be given. */
export interface QueriesOptions {
  /** Starts every key. Give each API its own where several share a `QueryClient`. */
  readonly keyPrefix?: string | undefined;
}

/**
 * Factories of options for TanStack Query, which mirror an API record. They serve React, Vue, Svelte and Solid.
 *
 * @example
 * ```ts
 * import { QueryClient } from "@tanstack/query-core";
 * import { endpoint, json } from "tapir-ts";
 * import { createClient } from "tapir-ts/client";
 * import { createQueries } from "tapir-ts/query";
 * import * as z from "zod";
 *
 * const api = { title: endpoint.get("/books/{id}/title", { id: z.int() }).out(json(z.string())) };
 * const queries = createQueries(api, createClient(api, { baseUrl: "/api" }));
 *
 * const queryClient = new QueryClient();
 * const title = await queryClient.fetchQuery(queries.title.queryOptions({ id: 1 }));
 * await queryClient.invalidateQueries({ queryKey: queries.key() });
 * ```
 */
export function createQueries<A extends Api | AnyEndpoint>(
  api: A,
  client: Client<NoInfer<A>>,
  { keyPrefix }: QueriesOptions = {},
): Queries<A> {
  function mirror(node: Api | AnyEndpoint, calls: unknown, keys: string[]): object {
    const [name, path] = [keys.join("."), keyPrefix ? [keyPrefix, ...keys] : keys];
    if (typeof calls !== (isEndpoint(node) ? "function" : "object") || !calls)
      throw new TapirError(
        "INVALID_API",
        `createQueries() needs the client of the same API${name && `, and this one has no "${name}"`}.`,
      );
    if (isEndpoint(node))
      // An endpoint that is in no record has only its route to set it apart.
      return factoriesOf(withDefaultName(node, name), calls as AnyCall, name ? path : [...path, node.show()]);
    const members = Object.fromEntries(
      Object.entries(node).map(([key, item]) => [key, mirror(item, Reflect.get(calls, key), [...keys, key])]),
    );
    // A member that is itself named "key" hangs on the function.
    const key = Object.defineProperties(() => [path], Object.getOwnPropertyDescriptors(members.key ?? {}));
    return { ...members, key };
  }
  // The mirror is built from values alone, and `Queries` says the same of their types.
  return mirror(api, client, []) as Queries<A>;
}
