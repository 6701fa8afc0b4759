import { type Api, joinKeys, withDefaultName } from "../../endpoint/api.js";
import { endpoint as emptyBase, isEndpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Logic } from "../../endpoint/shared/context.js";
import {
  type Implemented,
  implemented,
  isImplemented,
  type ServerEndpoint,
} from "../../endpoint/shared/implemented.js";
import { ok } from "../../endpoint/shared/result.js";
import type { ReceivedRecord } from "../../endpoint/values.js";
import { verified } from "../../endpoint/verify/verify.js";
import { pair } from "../../server/logic/pair.js";
import { checkWholeNumbers, invalidOption } from "../options.js";
import { mockLogic } from "./logic.js";

/** A record like the API's, with logic for some of its endpoints. The principal is the record of credentials. */
export type Overrides<A> =
  | Implemented<A>
  | (A extends AnyEndpoint
      ? Logic<A, [keyof A["~security"]] extends [never] ? undefined : ReceivedRecord<A["~security"]>>
      : { readonly [K in keyof A]?: Overrides<A[K]> });

/** What `mockEndpoints` can be given. */
export interface MockOptions<A = Api> {
  /** Another seed gives other values. 0 by default. */
  readonly seed?: number | undefined;
  readonly overrides?: Overrides<A> | undefined;
}

/**
 * Implements an API with no logic written. Each endpoint answers from its schemas' examples, or else with
 * generated values, the same for the same seed and URL. A secured one needs a credential, and takes any.
 *
 * @example
 * ```ts
 * import { endpoint, json } from "tapir-ts";
 * import { serve } from "tapir-ts/server";
 * import { mockEndpoints } from "tapir-ts/testing";
 * import * as z from "zod";
 *
 * const api = { users: endpoint.get("/users").out(json(z.array(z.object({ email: z.email() })))) };
 * await serve({ endpoints: mockEndpoints(api), port: 8080 });
 * ```
 */
export function mockEndpoints<A extends Api | AnyEndpoint>(
  api: A,
  options: NoInfer<MockOptions<A>> = {},
): Implemented<A> {
  checkOptionNames("mockEndpoints()", options, { seed: true, overrides: true });
  const { seed = 0, overrides } = options;
  checkWholeNumbers("mockEndpoints", 0, { seed });
  verified(api);
  return implemented(pair(api, handlersOf(api, overrides, "", seed), {}, admittingAll));
}

function handlersOf(node: Api | AnyEndpoint, override: unknown, key: string, seed: number): unknown {
  if (Array.isArray(node) || isImplemented(node))
    throw invalidOption("mockEndpoints", "the API must be an endpoint or a record of them, with no logic.");
  if (isImplemented(override)) return override;
  if (isEndpoint(node)) return override ?? mockLogic(withDefaultName(node, key), seed);
  if (override !== undefined && typeof override !== "object")
    throw invalidOption(
      "mockEndpoints",
      `${joinKeys("overrides", key)} must be a record, as the API is there.`,
    );
  const given: Record<string, unknown> = { ...override };
  const handlers = Object.entries(node).map(([name, child]) => [
    name,
    handlersOf(child, Object.hasOwn(given, name) ? given[name] : undefined, joinKeys(key, name), seed),
  ]);
  // An override with no endpoint stays in, for `pair` to refuse.
  return { ...given, ...Object.fromEntries(handlers) };
}

const admittingAll = (served: ServerEndpoint): ServerEndpoint =>
  served.endpoint.definition.security.length > 0
    ? { ...served, guard: { base: emptyBase, logic: (credentials) => ok(credentials) } }
    : served;
