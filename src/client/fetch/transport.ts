import { openSocket } from "#socket";
import { toReadableStream } from "../../endpoint/bodies/lazy.js";
import { asUtf8 } from "../../endpoint/parts/header-text.js";
import type { ClientRequest, Transport } from "../../endpoint/shared/client-interceptor.js";
import { badInput, ClientError } from "../error.js";
import { isLazy } from "../request/upload.js";
import { surrounded } from "../sending/around.js";
import { declaredRedirects } from "../sending/redirects.js";
import { checkForBrowser, hasKeyHeader } from "./browser.js";
import { canRefuseRedirects, encodesHeaders, isBrowser, streamsUploads } from "./features.js";
import { fromResponse } from "./response.js";

/**
 * The default transport. Give it a `fetch` of your own, such as a framework's, in place of the global one.
 *
 * @example
 * ```ts
 * import { endpoint } from "tapir-ts";
 * import { createClient, fetchTransport } from "tapir-ts/client";
 *
 * const transport = fetchTransport((url, init) => fetch(url, { ...init, keepalive: true }));
 * const ping = createClient(endpoint.post("/ping"), { baseUrl: "https://example.com", transport });
 * ```
 */
export function fetchTransport(own?: (url: string, init: RequestInit) => Promise<Response>): Transport {
  return surrounded(async (request) => {
    if (request.upgrade) return openSocket(request);
    const response = await (own ?? fetch)(request.url, initOf(request, own !== undefined));
    if (response.type !== "opaqueredirect") return fromResponse(response);
    const { endpoint } = request;
    throw new ClientError(
      "status",
      "got a redirect, which a browser can't follow without giving its API key away",
      { endpoint },
    );
  });
}

function initOf(request: ClientRequest, ownFetch: boolean): RequestInit {
  const { method, body, signal, credentials } = request;
  const headers = headersOf(request);
  const init: RequestInit & { duplex?: "half" } = { method, headers, redirect: "manual" };
  if (signal) init.signal = signal;
  if (credentials) init.credentials = credentials;
  Object.assign(init, request.fetchOptions);
  if (isBrowser()) {
    checkForBrowser(request);
    if (!hasKeyHeader(request)) init.redirect = "follow";
  } else if (isLazy(body) && declaredRedirects(request.endpoint).length === 0 && canRefuseRedirects()) {
    // Under any other setting, Node's fetch keeps a copy of all that it sends.
    init.redirect = "error";
    init.window = null;
  }
  if (isLazy(body)) {
    init.body = streamOf(body, request, ownFetch);
    init.duplex = "half";
  } else if (body !== undefined) {
    // `fetch` refuses shared memory by itself.
    init.body = body as BodyInit;
    // `fetch` adds the length too. That of Node 20 refuses the two once undici 7 is loaded.
    if (headers["content-length"])
      init.headers = Object.entries(headers).filter(([name]) => name !== "content-length");
  }
  return init;
}

/** An event's id is in UTF-8 already, and must not be encoded twice. */
function headersOf({ headers }: ClientRequest): ClientRequest["headers"] {
  const id = headers["last-event-id"];
  return id && encodesHeaders() ? { ...headers, "last-event-id": asUtf8(id) } : headers;
}

/** A `fetch` that can't send a stream would send the text "[object ReadableStream]" in its place. */
function streamOf(body: AsyncIterable<Uint8Array>, { endpoint }: ClientRequest, ownFetch: boolean) {
  const refuse = () => {
    throw badInput(endpoint, "this fetch can't stream an upload. Use file() or multipart()");
  };
  if (!(ownFetch ? globalThis.ReadableStream : streamsUploads())) refuse();
  return Object.assign(toReadableStream(body), { toString: refuse });
}
