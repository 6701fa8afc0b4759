import { checkApi } from "#checks";
import { type Api, joinKeys, withDefaultName } from "../endpoint/api.js";
import { isEndpoint } from "../endpoint/builder.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";
import { isImplemented } from "../endpoint/shared/implemented.js";
import { callOf } from "./call.js";
import type { ClientOptions } from "./options/options.js";
import { type Settings, settingsOf } from "./options/settings.js";
import type { Client } from "./types.js";

/**
 * A typed client that mirrors an API record. One endpoint in place of a record gives one function.
 *
 * @example
 * ```ts
 * import { endpoint, json } from "tapir-ts";
 * import { createClient } from "tapir-ts/client";
 * import * as z from "zod";
 *
 * const Book = z.object({ title: z.string() });
 * const api = { get: endpoint.get("/books/{id}", { id: z.int() }).out(json(Book)).errorOut(404) };
 *
 * const client = createClient(api, { baseUrl: "https://example.com" });
 * const result = await client.get({ id: 1 });
 * if (result.ok) console.log(result.value.title);
 * ```
 */
export function createClient<A extends Api | AnyEndpoint>(
  api: A,
  options: ClientOptions<NoInfer<A>>,
): Client<A> {
  checkApi(api);
  // The mirror is built from values alone, and `Client` says the same of their types.
  return mirror(api, "", settingsOf(options as ClientOptions)) as Client<A>;
}

function mirror(api: Api | AnyEndpoint, name: string, settings: Settings): unknown {
  if (isEndpoint(api)) {
    const endpoint = withDefaultName(api, name);
    // Also where `verify` is left out, because `fetch` would take no method for a GET.
    if (!endpoint.definition.method) throw new TapirError("NO_METHOD", `${endpoint.show()} has no method.`);
    return callOf(endpoint, settings);
  }
  if (typeof api !== "object" || Array.isArray(api) || isImplemented(api))
    throw new TapirError(
      "INVALID_API",
      "createClient() takes an endpoint or a record of them, with no logic.",
    );
  return Object.fromEntries(
    Object.entries(api).map(([key, item]) => [key, mirror(item, joinKeys(name, key), settings)]),
  );
}
