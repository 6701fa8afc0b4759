import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { asUtf8 } from "../../endpoint/parts/header-text.js";
import type { ClientRequest, ClientResponse, Transport } from "../../endpoint/shared/client-interceptor.js";
import { brokenOff } from "../error.js";
import { isLazy } from "../request/upload.js";
import { throwIfAborted } from "./signals.js";

const REDIRECTS: readonly unknown[] = [301, 302, 303, 307, 308];

/** As in the Fetch standard. */
const MAX_REDIRECTS = 20;

/** A redirect to another origin keeps only these headers, because any other may hold a credential. */
const HARMLESS = /^(accept(-.+)?|content-.+|if-.+|range|user-agent|cache-control|last-event-id|traceparent)$/;

export const declaredRedirects = ({ definition: { successes, errors } }: AnyEndpoint): unknown[] =>
  [...successes, ...errors].map(({ status }) => status).filter((status) => REDIRECTS.includes(status));

/** Follows the redirects that an endpoint doesn't declare. Whatever a transport throws becomes a `ClientError`. */
export function followingRedirects(transport: Transport): Transport {
  return async (first) => {
    try {
      for (let request = first, count = 0; ; count++) {
        throwIfAborted(request.signal);
        const response = await transport(request);
        const next =
          count < MAX_REDIRECTS && REDIRECTS.includes(response.status) && redirected(request, response);
        if (!next) return response;
        response.discard();
        request = next;
      }
    } catch (error) {
      throw brokenOff(first, error);
    }
  };
}

/** The request that a redirect asks for, if it can be made. RFC 9110, section 15.4. */
function redirected(request: ClientRequest, response: ClientResponse): ClientRequest | undefined {
  const { status } = response;
  const target = targetOf(request, response);
  if (!target || request.upgrade || declaredRedirects(request.endpoint).includes(status)) return undefined;
  const toGet = status === 303 ? request.method !== "HEAD" : status < 303 && request.method === "POST";
  if (!toGet && isLazy(request.body)) return undefined;
  const crossOrigin = request.crossOrigin === true || target.origin !== new URL(request.url).origin;
  const headers = Object.entries(request.headers).filter(
    ([name]) => (!crossOrigin || HARMLESS.test(name)) && !(toGet && name.startsWith("content-")),
  );
  return {
    ...request,
    ...(toGet && { method: "GET", body: undefined }),
    url: target.origin + target.pathname + target.search,
    headers: Object.fromEntries(headers),
    crossOrigin,
  };
}

function targetOf({ url }: ClientRequest, response: ClientResponse): URL | undefined {
  try {
    const location = response.header("location");
    const target = location ? new URL(asUtf8(location), url) : undefined;
    return target && /^https?:$/.test(target.protocol) ? target : undefined;
  } catch {
    return undefined;
  }
}
