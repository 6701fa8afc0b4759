import { schemesOf } from "../../endpoint/parts/auth.js";
import type { ClientRequest } from "../../endpoint/shared/client-interceptor.js";
import { badInput } from "../error.js";
import { isLazy } from "../request/upload.js";
import { declaredRedirects } from "../sending/redirects.js";

// A browser drops what it won't send, without a word. These ask it first, and send nothing.

const ANYWHERE = "http://localhost";

const keeps = (name: string, value: string) =>
  new Request(ANYWHERE, { headers: [[name, value]] }).headers.has(name);

let guarded: boolean | undefined;

/** By what `fetch` allows, since a worker has no `document`, and a test's fake DOM has one. */
export const isBrowser = (): boolean => (guarded ??= !keeps("cookie", "a=b"));

/** A browser that can't stream an upload sends "[object ReadableStream]" as text. */
function streamsUploads(): boolean {
  try {
    const init = { method: "POST", body: new ReadableStream(), duplex: "half" };
    return !new Request(ANYWHERE, init).headers.has("content-type");
  } catch {
    return false;
  }
}

/** Throws for a request that a browser would not send as it is. */
export function checkForBrowser({ endpoint, url, headers, body }: ClientRequest): void {
  const refuse = (reason: string) => badInput(endpoint, `a browser ${reason}`);
  if (headers.cookie) throw refuse("sends only its own cookies. Leave the cookie out");
  const forbidden = Object.entries(headers).find(([name, value]) => !keeps(name, value));
  if (forbidden) throw refuse(`doesn't let a script set the header "${forbidden[0]}"`);
  if (declaredRedirects(endpoint).length > 0)
    throw refuse("hides redirects from scripts. Navigate to its url()");
  if (isLazy(body) && !(url.startsWith("https:") && streamsUploads()))
    throw refuse("streams an upload only over HTTP/2 or later, if at all. Use file() or multipart()");
}

/** A browser keeps Authorization and cookies from another origin, but would hand it an API key's header. */
export function hasKeyHeader({ endpoint, headers }: ClientRequest): boolean {
  return endpoint.definition.security
    .flatMap(({ key, part }) => schemesOf(key, part))
    .some(
      ([key, { scheme }]) =>
        scheme.type === "apiKey" &&
        scheme.parameter.in === "header" &&
        (scheme.parameter.name ?? key).toLowerCase() in headers,
    );
}
