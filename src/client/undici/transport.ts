import { type Dispatcher, getGlobalDispatcher } from "undici";
import { TapirError } from "../../endpoint/error.js";
import type { ClientRequest, Transport } from "../../endpoint/shared/client-interceptor.js";
import { surrounded } from "../sending/around.js";
import { ResponseHandler } from "./handler.js";
import { upgrade } from "./upgrade.js";

/** What `undiciTransport` can be given. */
export interface UndiciOptions {
  /** Your own `Agent`, `Pool` or `ProxyAgent`, which is yours to close. undici's global one by default. */
  readonly dispatcher?: Pick<Dispatcher, "dispatch"> | undefined;
}

/**
 * A transport for Node, which makes several times as many calls as `fetch` for the same work.
 *
 * @example
 * ```ts
 * import { endpoint } from "tapir-ts";
 * import { createClient } from "tapir-ts/client";
 * import { undiciTransport } from "tapir-ts/undici";
 *
 * const ping = createClient(endpoint.get("/ping"), { baseUrl: "https://example.com", transport: undiciTransport() });
 * ```
 */
export function undiciTransport(options: UndiciOptions = {}): Transport {
  if ("dispatch" in options)
    throw new TapirError("INVALID_OPTION", "Write undiciTransport({ dispatcher }), with the braces.");
  return surrounded(
    (request) =>
      new Promise((resolve, reject) => {
        const dispatcher = options.dispatcher ?? getGlobalDispatcher();
        request.signal?.throwIfAborted();
        if (request.crossOrigin && hasOneOrigin(dispatcher))
          throw new Error("A pool can't follow a redirect to another origin. Use an Agent");
        if (request.upgrade) resolve(upgrade(request, dispatcher));
        else dispatcher.dispatch(optionsOf(request), new ResponseHandler(request.signal, resolve, reject));
      }),
  );
}

/**
 * A `Pool` or a `Client` ignores a request's origin, and would send it to its own. One from another copy
 * of undici is of another class, so it is known by the members that hold its origins.
 */
const hasOneOrigin = (dispatcher: object): boolean =>
  "upstreams" in dispatcher ||
  Object.getOwnPropertySymbols(dispatcher).some(
    (key) => /^(url|originless)$/.test(key.description ?? "") && Reflect.get(dispatcher, key),
  );

function optionsOf({ method, url, headers, body }: ClientRequest): Dispatcher.DispatchOptions {
  // The URL is escaped already, so it needs no parser.
  const pathAt = url.indexOf("/", "https://".length);
  return {
    origin: pathAt < 0 ? url : url.slice(0, pathAt),
    path: pathAt < 0 ? "/" : url.slice(pathAt),
    method,
    headers,
    // undici also takes a Blob and an async iterable, which its types leave out.
    body: (body ?? null) as Uint8Array | null,
  };
}
