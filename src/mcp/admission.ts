import type { ServerRequest } from "../endpoint/shared/context.js";
import type { McpOptions } from "./options.js";

const LOOPBACK_NAME = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/;
const LOOPBACK_ADDRESS = /^((::ffff:)?127\.|::1$)/;

/**
 * Why a request may not use the tools, if it may not. By DNS rebinding, another site's page reaches a local
 * server under that site's own name. So an Origin that equals the Host proves nothing by itself.
 */
export function whyForbidden(
  { headers, remoteAddress }: ServerRequest,
  { origins = [], hosts }: McpOptions,
): string | undefined {
  const host = String(headers.host ?? headers[":authority"] ?? "localhost").toLowerCase();
  const name = host.replace(/:\d*$/, "");
  const isOurs = hosts ? hosts.some((each) => each.toLowerCase() === name) : LOOPBACK_NAME.test(name);
  // A page can forge these two headers, but then its Origin is refused below.
  const proxied = "x-forwarded-for" in headers || "forwarded" in headers;
  const isLocal = LOOPBACK_ADDRESS.test(remoteAddress ?? "") && !proxied;
  if (!isOurs && (hosts || isLocal)) return "This Host is not among the hosts of mcpEndpoint()";

  const origin = headers.origin?.toString();
  if (origin === undefined || origins.includes(origin)) return undefined;
  // Under TLS, a name that was rebound has no certificate.
  if (origin === `https://${host}` || (isOurs && origin === `http://${host}`)) return undefined;
  return "This Origin is not among the origins of mcpEndpoint()";
}
