import type { FastifyInstance, RouteOptions } from "fastify";
import type { Route } from "../../pipeline/pipeline.js";
import { urlOf } from "./urls.js";

const HOOKS = [
  "onRequest",
  "preParsing",
  "preValidation",
  "preHandler",
  "preSerialization",
  "onSend",
  "onResponse",
  "onError",
  "onTimeout",
  "onRequestAbort",
] as const;

/** The Fastify routes of some endpoints: one each, and extra ones that lead to the same. */
export class RouteTable {
  readonly #added = new Map<Route, { given: RouteOptions; hooks: object }>();
  #onRoute: ((options: RouteOptions) => void) | undefined;

  constructor(app: FastifyInstance) {
    // It runs after the host's own, and so sees what they have made of a route.
    app.addHook("onRoute", (options) => this.#onRoute?.(options));
  }

  add(scope: FastifyInstance, route: Route, given: RouteOptions): void {
    this.#route(scope, given, (final) => this.#added.set(route, { given, hooks: hooksOf(final) }));
  }

  /** They get the very hooks of the main route. Hooks of their own would each keep a rate limit of their own. */
  addSpellings(scope: FastifyInstance, route: Route): void {
    const main = this.#added.get(route);
    if (main)
      this.#addExtras(scope, main.given, spellingsOf(route, scope), (final) =>
        Object.assign(final, main.hooks),
      );
  }

  addPreflight(scope: FastifyInstance, route: Route, handler: RouteOptions["handler"]): void {
    const url = urlOf(route.served.endpoint.definition.segments);
    this.#addExtras(scope, { method: "OPTIONS", url, handler }, [url, ...spellingsOf(route, scope)]);
  }

  /** An extra route gives way to any other, the host's or ours, that is already there. */
  #addExtras(
    scope: FastifyInstance,
    options: RouteOptions,
    urls: string[],
    onRoute?: (options: RouteOptions) => void,
  ): void {
    for (const url of urls) {
      const method = [options.method]
        .flat()
        .filter((each) => !scope.hasRoute({ method: each, url: scope.prefix.replace(/\/$/, "") + url }));
      if (method.length > 0) this.#route(scope, { ...options, method, url }, onRoute);
    }
  }

  #route(scope: FastifyInstance, options: RouteOptions, onRoute?: (options: RouteOptions) => void): void {
    this.#onRoute = onRoute;
    scope.route({ ...options, ...hooksOf(options) });
    this.#onRoute = undefined;
  }
}

/** Copies, because plugins push onto these lists, and one list may have been given for a whole API. */
const hooksOf = (options: RouteOptions): object =>
  Object.fromEntries(HOOKS.map((name) => [name, [options[name] ?? []].flat()]));

/** The other spellings of an endpoint's path: with a last slash, and with nothing for `{*rest}`. */
function spellingsOf({ served }: Route, app: FastifyInstance): string[] {
  const { segments } = served.endpoint.definition;
  if (segments.at(-1)?.kind === "rest")
    return [segments.length > 1 || !app.prefix ? urlOf(segments.slice(0, -1)) : ""];
  const { ignoreTrailingSlash, routerOptions } = app.initialConfig;
  return ignoreTrailingSlash || routerOptions?.ignoreTrailingSlash || segments.length === 0
    ? []
    : [`${urlOf(segments)}/`];
}
