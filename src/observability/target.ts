import type { ServerRequest } from "../endpoint/shared/context.js";

// A span says where a request went, but holds neither the query nor a URL's `user:password@`.

const absoluteForm = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i;
const hostAndPort = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

export function pathOf({ url }: ServerRequest): string {
  const end = url.search(/[?#]/);
  const target = end < 0 ? url : url.slice(0, end);
  return target.startsWith("/") ? target : target.replace(absoluteForm, "") || "/";
}

export interface Authority {
  readonly text: string;
  readonly host: string;
  readonly port: number;
}

/** The server as the client named it, if the name is well formed. */
export function authorityOf({ headers, protocol }: ServerRequest): Authority | undefined {
  const match = hostAndPort.exec(String(headers.host ?? headers[":authority"] ?? ""));
  if (!match) return undefined;
  const [text, address, name = "", port = protocol === "https" ? 443 : 80] = match;
  return { text, host: address ?? name, port: Number(port) };
}
