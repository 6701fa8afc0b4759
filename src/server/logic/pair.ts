import { type Api, entriesOf, joinKeys, withDefaultName } from "../../endpoint/api.js";
import { derivesFrom, isEndpoint } from "../../endpoint/builder.js";
import { findError } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import {
  type AnyLogic,
  type Implemented,
  isImplemented,
  type ServerEndpoint,
} from "../../endpoint/shared/implemented.js";

export type Options = Pick<ServerEndpoint, "recover"> & { readonly fastify?: object };

/** Pairs each endpoint with its handler. `prepare` is applied to all but the pieces that were already implemented. */
export function pair(
  described: AnyEndpoint | Api,
  handlers: unknown,
  options: Options = {},
  prepare = (served: ServerEndpoint) => served,
): ServerEndpoint[] {
  checkOptionNames("handle() or implement()", options, { recover: true, fastify: true });
  function visit(node: AnyEndpoint | Api, handler: unknown, key: string): ServerEndpoint[] {
    if (isImplemented(handler)) return adopt(node, handler, key, options);
    if (isEndpoint(node)) {
      if (typeof handler !== "function") throw missing(withDefaultName(node, key));
      // The types of `handle` and `implement` have matched this logic to this endpoint.
      const logic = handler as AnyLogic;
      return [
        prepare({
          endpoint: node,
          key,
          logic,
          recover: declaredOnly(node, options.recover),
          routeOptions: options.fastify,
        }),
      ];
    }
    const given = (typeof handler === "object" ? (handler ?? {}) : {}) as Record<string, unknown>;
    // An instance of a class has fields of its own beside its handlers.
    const plain = Object.getPrototypeOf(given) === Object.prototype;
    const extra = plain ? Object.keys(given).find((name) => !Object.hasOwn(node, name)) : undefined;
    if (extra)
      throw new TapirError(
        "EXTRA_HANDLER",
        `The handler "${joinKeys(key, extra)}" has no endpoint. Remove it, or describe one.`,
      );
    return Object.entries(node).flatMap(([name, child]) => {
      const own = given[name];
      return visit(child, typeof own === "function" && !plain ? own.bind(given) : own, joinKeys(key, name));
    });
  }

  // Throws for whatever in the record is no endpoint.
  entriesOf(described);
  return visit(described, handlers, "");
}

/** A piece keeps its own guard and options, and takes the outer options where it has none. */
function adopt(node: AnyEndpoint | Api, piece: Implemented, key: string, options: Options): ServerEndpoint[] {
  const served = piece["~served"];
  const own = new Map(served.map((each) => [each.key ?? "", each.endpoint]));
  const check = (part: AnyEndpoint | Api, path: string): void => {
    if (!isEndpoint(part))
      return Object.entries(part).forEach(([name, child]) => check(child, joinKeys(path, name)));
    const found = own.get(path);
    if (!found || !derivesFrom(found, part)) throw missing(withDefaultName(part, joinKeys(key, path)));
  };
  check(node, "");
  return served.map((each) => {
    const outer = declaredOnly(each.endpoint, options.recover);
    return {
      ...each,
      key: joinKeys(key, each.key),
      recover: outer
        ? (thrown, context) => each.recover?.(thrown, context) ?? outer(thrown, context)
        : each.recover,
      routeOptions: each.routeOptions ?? options.fastify,
    };
  });
}

/** One `recover` serves a whole API. For an endpoint that doesn't declare its error, the exception stands. */
function declaredOnly(
  { definition }: AnyEndpoint,
  recover: ServerEndpoint["recover"],
): ServerEndpoint["recover"] {
  if (!recover) return undefined;
  return (thrown, context) => {
    const failure = recover(thrown, context);
    if (!failure || findError(definition.errors, failure.status)) return failure;
    context.log.error(
      `recover gave ${failure.ok === false ? `a ${failure.status}` : "something"} that ${context.endpoint.show()} doesn't declare as an error, so it is not used. Declare it with .errorOut().`,
    );
    return undefined;
  };
}

const missing = (endpoint: AnyEndpoint) =>
  new TapirError("MISSING_HANDLER", `${endpoint.show()} has no logic. Give it a handler.`);
