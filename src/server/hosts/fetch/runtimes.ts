// What each runtime passes to a handler beside the request.

export type FetchArgs = readonly [Request, ...unknown[]];

interface Extras {
  /** Bun's server. */
  requestIP?(request: Request): { address: string } | null;
  /** Deno's info. */
  readonly remoteAddr?: { readonly hostname?: string };
  /** The `env` of @hono/node-server. */
  readonly incoming?: { readonly socket?: { readonly remoteAddress?: string } };
  /** A Worker's context. */
  waitUntil?(work: Promise<unknown>): void;
}

export function remoteAddressOf([request, second]: FetchArgs): string | undefined {
  // Only Cloudflare gives a request `cf`. Anywhere else, the header would be the client's own word.
  if ("cf" in request) return request.headers.get("cf-connecting-ip") ?? undefined;
  const extras = second as Extras | undefined;
  if (typeof extras?.requestIP === "function") return extras.requestIP(request)?.address;
  return extras?.remoteAddr?.hostname ?? extras?.incoming?.socket?.remoteAddress;
}

/** A Worker drops what is under way when its client leaves or its response ends, unless told to wait for it. */
export function waitUntil([, , third]: FetchArgs, work: Promise<unknown>): void {
  (third as Extras | undefined)?.waitUntil?.(work);
}

export const dropsWork = ([, , third]: FetchArgs): boolean =>
  typeof (third as Extras | undefined)?.waitUntil === "function";

/** Whether the request came to one of these runtimes' own servers, which hold a body to its Content-Length. */
export const isFramed = (args: FetchArgs): boolean =>
  dropsWork(args) || typeof (args[1] as Extras | undefined)?.requestIP === "function";
