import { BalancedPool, Client, type Dispatcher, getGlobalDispatcher, Pool } from "undici";
import { TapirError } from "../../endpoint/error.js";
import type { ClientRequest, Transport } from "../../endpoint/shared/client-interceptor.js";
import { ResponseHandler } from "./handler.js";
import { upgrade } from "./upgrade.js";

/** What `undiciTransport` can be given. */
export interface UndiciOptions {
  /** Your own `Agent`, `Pool` or `ProxyAgent`, which is yours to close. undici's global one by default. */
  readonly dispatcher?: Pick<Dispatcher, "dispatch"> | undefined;
}

/** A transport for Node, which makes several times as many calls as `fetch` for the same work. */
export function undiciTransport(options: UndiciOptions = {}): Transport {
  if ("dispatch" in options)
    throw new TapirError("INVALID_OPTION", "Write undiciTransport({ dispatcher }), with the braces.");
  return (request) =>
    new Promise((resolve, reject) => {
      const dispatcher = options.dispatcher ?? getGlobalDispatcher();
      request.signal?.throwIfAborted();
      if (request.crossOrigin && hasOneOrigin(dispatcher))
        throw new Error("A pool can't follow a redirect to another origin. Use an Agent");
      if (request.upgrade) resolve(upgrade(request, dispatcher));
      else dispatcher.dispatch(optionsOf(request), new ResponseHandler(request.signal, resolve, reject));
    });
}

/** These ignore a request's origin, and would send it to their own. */
const hasOneOrigin = (dispatcher: object): boolean =>
  dispatcher instanceof Pool || dispatcher instanceof Client || dispatcher instanceof BalancedPool;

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
