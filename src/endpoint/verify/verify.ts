import { type ApiSource, type Entry, entriesOf } from "../api.js";
import type { AnyEndpoint } from "../endpoint.js";
import { type ErrorCode, TapirError } from "../error.js";
import { type Credential, schemesOf } from "../parts/auth.js";
import { routeKeyOf } from "../path.js";
import { faultsOf } from "./faults.js";

/** One thing that makes an API unsound. The message names the endpoint and the cure. */
export interface Fault {
  readonly code: ErrorCode;
  readonly message: string;
}

/**
 * Lists what makes an API unsound. Every interpreter runs it first, and throws a `TapirError` for a fault.
 *
 * @example
 * ```ts
 * import { endpoint, verify } from "tapir-ts";
 *
 * const api = { byId: endpoint.get("/books/{id}"), bySlug: endpoint.get("/books/{slug}") };
 * for (const { code, message } of verify(api)) console.error(code, message);
 * ```
 */
export function verify(api: ApiSource): Fault[] {
  return faultsAmong(entriesOf(api));
}

/** The endpoints of a sound API. */
export function verified(api: ApiSource): Entry[] {
  const entries = entriesOf(api);
  const faults = faultsAmong(entries);
  if (faults[0]) throw new TapirError(faults[0].code, faults.map(({ message }) => message).join("\n"));
  return entries;
}

/** The first endpoint of one name in each namespace. */
type Namesakes = Map<Entry["namespace"], AnyEndpoint>;

function faultsAmong(entries: readonly Entry[]): Fault[] {
  const faults: Fault[] = [];
  const routes = new Map<string, AnyEndpoint>();
  const names = new Map<string, Namesakes>();
  const schemes = new Map<string, { endpoint: AnyEndpoint; identity: string }>();
  for (const entry of entries) {
    const { endpoint, namespace } = entry;
    const { method, pathTemplate, name, security } = endpoint.definition;
    const clash = (code: ErrorCode, earlier: AnyEndpoint | undefined, message: string) =>
      earlier && faults.push({ code, message: `${earlier.show()} and ${endpoint.show()} ${message}` });

    for (const [code, message] of faultsOf(endpoint.definition))
      faults.push({ code, message: `${endpoint.show()} ${message}` });

    const route = `${method} ${routeKeyOf(pathTemplate)}`;
    if (method)
      clash("DUPLICATE_ROUTE", routes.get(route), "match the same requests. Give one of them another path.");
    routes.set(route, endpoint);

    if (name !== undefined) {
      const namesakes: Namesakes = names.get(name) ?? new Map();
      const rival = namespace
        ? (namesakes.get(namespace) ?? namesakes.get(undefined))
        : namesakes.values().next().value;
      clash("DUPLICATE_NAME", rival, "have one name. Give one of them another with .name().");
      names.set(name, namesakes.set(namespace, namesakes.get(namespace) ?? endpoint));
    }

    for (const [key, credential] of security.flatMap((slot) => schemesOf(slot.key, slot.part))) {
      const [earlier, identity] = [schemes.get(key), identityOf(credential)];
      if (earlier?.identity !== identity) {
        clash(
          "DUPLICATE_SCHEME",
          earlier?.endpoint,
          `have two schemes under the key "${key}". Give one of them another key.`,
        );
      }
      schemes.set(key, earlier ?? { endpoint, identity });
    }
  }
  return faults;
}

const identityOf = ({ scheme }: Credential): string =>
  JSON.stringify(scheme?.type === "apiKey" ? [scheme.parameter.in, scheme.parameter.name] : scheme);
