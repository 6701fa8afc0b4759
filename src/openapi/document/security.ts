import type { Definition } from "../../endpoint/definition.js";
import { TapirError } from "../../endpoint/error.js";
import { type Credential, schemesOf } from "../../endpoint/parts/auth.js";
import { sortedRecord, toComponentKey } from "../names.js";
import type { Version } from "../versions.js";

type Requirement = Record<string, readonly string[]>;

const isOAuth = ({ scheme }: Credential) => scheme.type === "oauth2" || scheme.type === "openIdConnect";
const isToken = (credential: Credential) =>
  isOAuth(credential) || (credential.scheme.type === "http" && credential.scheme.scheme === "Bearer");

/** What an operation says of its credentials. A public one says that it needs none. */
export function securityOf({ security, scopes }: Definition, version: Version): object {
  if (security.length === 0) return { security: [] };
  const credentials = security.flatMap(({ key, part }) => schemesOf(key, part).map(([, each]) => each));
  // Scopes belong to tokens, if there are any. 3.0 allows them only for OAuth.
  const isScoped = version === "3.0" ? isOAuth : credentials.some(isToken) ? isToken : () => true;
  return {
    security: requirementsOf(security, (credential) => (isScoped(credential) ? scopes : [])),
    "x-scopes": scopes.length > 0 && !credentials.some(isScoped) ? scopes : undefined,
  };
}

/** Every combination of credentials that gets a request as far as the guard. */
function requirementsOf(
  security: Definition["security"],
  scopesOf: (credential: Credential) => readonly string[],
): Requirement[] {
  let requirements: Requirement[] = [{}];
  for (const { key, part } of security) {
    const choices = schemesOf(key, part).map(
      ([name, credential]): Requirement => ({ [toComponentKey(name)]: scopesOf(credential) }),
    );
    if (!part.required) choices.push({});
    requirements = requirements.flatMap((earlier) => choices.map((choice) => ({ ...earlier, ...choice })));
  }
  return requirements;
}

export function securitySchemesOf(definitions: readonly Definition[]): Record<string, object> {
  const credentials = definitions.flatMap(({ security }) =>
    security.flatMap(({ key, part }) => schemesOf(key, part)),
  );
  const schemes = new Map<string, { key: string; scheme: object }>();
  for (const [key, credential] of credentials) {
    const name = toComponentKey(key);
    const earlier = schemes.get(name);
    if (earlier && earlier.key !== key) {
      throw new TapirError(
        "DUPLICATE_SCHEME",
        `The keys "${earlier.key}" and "${key}" are both "${name}" in OpenAPI. Use ASCII letters and digits.`,
      );
    }
    if (!earlier)
      schemes.set(name, {
        key,
        scheme: { ...schemeOf(key, credential), description: credential.description },
      });
  }
  return sortedRecord([...schemes].map(([name, { scheme }]) => [name, scheme]));
}

function schemeOf(key: string, { scheme }: Credential): object {
  switch (scheme.type) {
    case "http":
      return { ...scheme, scheme: scheme.scheme.toLowerCase() };
    case "apiKey":
      return { type: "apiKey", in: scheme.parameter.in, name: scheme.parameter.name ?? key };
    case "openIdConnect":
      return { type: "openIdConnect", openIdConnectUrl: scheme.url };
    default:
      return checkFlows(key, scheme);
  }
}

const FLOW_URLS: Record<string, readonly ("authorizationUrl" | "tokenUrl")[]> = {
  authorizationCode: ["authorizationUrl", "tokenUrl"],
  clientCredentials: ["tokenUrl"],
  implicit: ["authorizationUrl"],
  password: ["tokenUrl"],
};

function checkFlows(key: string, scheme: Credential["scheme"]): object {
  for (const [name, flow] of Object.entries(scheme.type === "oauth2" ? scheme.flows : {})) {
    const missing = FLOW_URLS[name]?.find((url) => !flow[url]);
    if (missing)
      throw new TapirError("INVALID_PART", `The ${name} flow of the scheme "${key}" needs its ${missing}.`);
  }
  return scheme;
}
