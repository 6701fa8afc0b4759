import { schemesOf } from "../../endpoint/parts/auth.js";
import type { ClientRequest } from "../../endpoint/shared/client-interceptor.js";
import { badInput } from "../error.js";
import { isLazy } from "../request/upload.js";
import { declaredRedirects } from "../sending/redirects.js";
import { dropsHeader, streamsUploads } from "./features.js";

/** Throws for a request that a browser would not send as it is. */
export function checkForBrowser({ endpoint, url, headers, body }: ClientRequest): void {
  const refuse = (reason: string) => badInput(endpoint, `a browser ${reason}`);
  if (headers.cookie) throw refuse("sends only its own cookies. Leave the cookie out");
  const forbidden = Object.entries(headers).find(([name, value]) => dropsHeader(name, value));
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
