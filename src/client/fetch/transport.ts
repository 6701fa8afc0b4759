import { openSocket } from "#socket";
import { toReadableStream } from "../../endpoint/bodies/lazy.js";
import type { ClientRequest, Transport } from "../../endpoint/shared/client-interceptor.js";
import { ClientError } from "../error.js";
import { isLazy } from "../request/upload.js";
import { declaredRedirects } from "../sending/redirects.js";
import { checkForBrowser, hasKeyHeader, isBrowser } from "./browser.js";
import { fromResponse } from "./response.js";

/** The default transport. Give it a `fetch` of your own, such as a framework's, in place of the global one. */
export function fetchTransport(own?: (url: string, init: RequestInit) => Promise<Response>): Transport {
  return async (request) => {
    if (request.upgrade) return openSocket(request);
    const response = await (own ?? fetch)(request.url, initOf(request));
    if (response.type !== "opaqueredirect") return fromResponse(response);
    const { endpoint } = request;
    throw new ClientError(
      "status",
      "got a redirect, which a browser can't follow without giving its API key away",
      { endpoint },
    );
  };
}

function initOf(request: ClientRequest): RequestInit {
  const { method, headers, body, signal, credentials } = request;
  const init: RequestInit & { duplex?: "half" } = { method, headers, redirect: "manual" };
  if (signal) init.signal = signal;
  if (credentials) init.credentials = credentials;
  if (isBrowser()) {
    checkForBrowser(request);
    if (!hasKeyHeader(request)) init.redirect = "follow";
  } else if (isLazy(body) && declaredRedirects(request.endpoint).length === 0) {
    // Under any other setting, Node's fetch keeps a copy of all that it sends.
    init.redirect = "error";
    init.window = null;
  }
  if (isLazy(body)) {
    init.body = toReadableStream(body);
    init.duplex = "half";
  } else if (body !== undefined) {
    // `fetch` refuses shared memory by itself.
    init.body = body as BodyInit;
    // It adds the length too, and beside undici 7 that of Node 20 then refuses the two.
    if (headers["content-length"])
      init.headers = Object.entries(headers).filter(([name]) => name !== "content-length");
  }
  return init;
}
