import type { ApiSource } from "../../endpoint/api.js";
import { declaredPathOf } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { routeKeyOf } from "../../endpoint/path.js";
import { isOperational } from "../../endpoint/shared/operational.js";
import { verified } from "../../endpoint/verify/verify.js";
import { compareText, nameClaimer, pascalCase } from "../names.js";

/** An endpoint's place in the document. */
export interface Route {
  readonly endpoint: AnyEndpoint;
  readonly path: string;
  readonly method: string;
  readonly operationId: string;
}

const METHODS = ["get", "head", "post", "put", "patch", "delete", "options"];

/** The endpoints that aren't hidden, by path and then method, whatever the order they were declared in. */
export function routesOf(api: ApiSource): Route[] {
  const routes = verified(api)
    .filter(({ endpoint }) => !endpoint.definition.hidden && !isOperational(endpoint))
    .map(({ endpoint }) => {
      const { method = "" } = endpoint.definition;
      return {
        endpoint,
        method: method.toLowerCase(),
        path: declaredPathOf(endpoint.definition).replace("{*", "{"),
      };
    })
    .sort(
      (a, b) =>
        compareText(routeKeyOf(a.path), routeKeyOf(b.path)) ||
        METHODS.indexOf(a.method) - METHODS.indexOf(b.method),
    );
  return withOperationIds(onSharedPaths(routes));
}

type Unnamed = Omit<Route, "operationId">;

/** OpenAPI forbids two paths that differ only in their captures' names, so the first one's names serve for all. */
function onSharedPaths(sorted: readonly Unnamed[]): Unnamed[] {
  let previous: Unnamed | undefined;
  return sorted.map((route) => {
    if (!previous || routeKeyOf(previous.path) !== routeKeyOf(route.path)) return (previous = route);
    if (previous.method !== route.method) return (previous = { ...route, path: previous.path });
    throw new TapirError(
      "DUPLICATE_ROUTE",
      `${previous.endpoint.show()} and ${route.endpoint.show()} are one operation to OpenAPI, which has no {*rest}. Give one of them another path, or .hidden().`,
    );
  });
}

/** An endpoint's name, unless it has none or shares it with one from another record: then its method and path. */
function withOperationIds(routes: readonly Unnamed[]): Route[] {
  const names = routes.map(({ endpoint }) => endpoint.definition.name);
  const uses = new Map<string | undefined, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const claim = nameClaimer();
  // These are claimed first, so that a made-up id never takes an endpoint's name.
  const named = names.map((name) => (name && uses.get(name) === 1 ? claim(name) : undefined));
  return routes.map((route, index) => ({
    ...route,
    operationId:
      named[index] ?? claim(route.method + (pascalCase(route.path.replaceAll("{", "/by/")) || "Root")),
  }));
}
