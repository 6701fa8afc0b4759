import { inTurn } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Plain } from "../../codec/types.js";
import { checkHeaderText } from "./header-text.js";
import type { Parameter } from "./parameter.js";
import { definePart, type Part, type Wire } from "./part.js";

/** One of OAuth 2's ways to get a token, as OpenAPI describes it. */
export interface OAuthFlow {
  readonly authorizationUrl?: string;
  readonly tokenUrl?: string;
  readonly refreshUrl?: string;
  /** Each scope with its description. */
  readonly scopes: Readonly<Record<string, string>>;
}

type FlowName = "authorizationCode" | "clientCredentials" | "implicit" | "password";

/** How a credential travels. */
export type Scheme =
  | { readonly type: "http"; readonly scheme: string; readonly bearerFormat?: string | undefined }
  | { readonly type: "apiKey"; readonly parameter: Parameter }
  | { readonly type: "oauth2"; readonly flows: { readonly [Name in FlowName]?: OAuthFlow } }
  | { readonly type: "openIdConnect"; readonly url: string }
  | { readonly type: "anyOf"; readonly options: Readonly<Record<string, Credential>> };

/** What every scheme can be given. */
export interface SchemeOptions {
  readonly description?: string;
  /** Named in the `WWW-Authenticate` of a 401. */
  readonly realm?: string;
}

/** Only a request has credentials, so the server reads them, and a client's bundle has no code that does. */
interface CredentialWire extends Pick<Wire, "writer"> {
  /** Whether the token holds a username and a password. That of `auth.scheme("Basic")` is left as it is. */
  readonly basic?: boolean;
}

/** A credential. It is carried and documented; checking it is the guard's job. */
export interface Credential<Sent = unknown, Received = Sent, Kind extends string = string>
  extends Part<Sent, Received>,
    SchemeOptions {
  readonly in: "security";
  readonly scheme: Scheme;
  readonly required: boolean;
  readonly "~wire": CredentialWire;
  /** Lets a request without this credential through to the guard, which then gets undefined. */
  optional(): Credential<Sent | undefined, Received | undefined, Kind>;
  // This exists only as a type, by which a guard tells a token from a key.
  readonly "~kind"?: Kind;
}

function credential<Sent, Received, Kind extends string>(
  scheme: Scheme,
  wire: CredentialWire,
  { description, realm }: SchemeOptions = {},
  required = true,
): Credential<Sent, Received, Kind> {
  const options = { ...(description && { description }), ...(realm && { realm }) };
  return definePart<Credential<Sent, Received, Kind>>({
    in: "security",
    scheme,
    required,
    ...options,
    optional: () => credential(scheme, wire, options, false),
    "~wire": wire,
  });
}

/** `Authorization: <scheme> <token>`. */
function authorization(scheme: string, write = checkToken): CredentialWire {
  return {
    writer: () => (value, message) => {
      if (value !== undefined) message.headers.authorization = `${scheme} ${write(value)}`;
    },
  };
}

function checkToken(token: unknown): string {
  if (typeof token !== "string" || token === "") throw new Mismatch("Expected a token");
  return checkHeaderText(token);
}

/** What `auth.basic()` carries. */
export interface BasicCredentials {
  username: string;
  password: string;
}

// RFC 7617, in UTF-8.
function writeBasic(value: unknown): string {
  const { username, password } = (value ?? {}) as Partial<BasicCredentials>;
  if (typeof username !== "string" || typeof password !== "string" || username.includes(":")) {
    throw new Mismatch("Expected a username with no colon, and a password");
  }
  return btoa(String.fromCharCode(...new TextEncoder().encode(`${username}:${password}`)));
}

function apiKey(parameter: Parameter): CredentialWire {
  return {
    writer(codecs, key) {
      const write = parameter["~wire"].writer(codecs, parameter.name ?? key);
      return (value, message) => (value === undefined ? undefined : write(value, message));
    },
  };
}

function anyOf(options: Readonly<Record<string, Credential>>): CredentialWire {
  const entries = Object.entries(options);
  return {
    writer(codecs) {
      const writers = entries.map(([key, option]) => ({ key, write: option["~wire"].writer(codecs, key) }));
      return (value, message) =>
        inTurn<(typeof writers)[number], never>(writers, ({ key, write }) =>
          write((value as Record<string, unknown> | undefined)?.[key], message),
        );
    },
  };
}

type OneOf<R extends Record<string, Part>, Side extends "~sent" | "~received"> = {
  [K in keyof R]: Plain<{ [Given in K]: R[K][Side] } & { [Other in Exclude<keyof R, K>]?: undefined }>;
}[keyof R];

/**
 * The credentials that `.securityIn` takes.
 *
 * @example
 * ```ts
 * import { auth, endpoint } from "tapir-ts";
 *
 * const signedIn = endpoint.securityIn({ token: auth.bearer() }).errorOut(401);
 *
 * signedIn.get("/me");
 * ```
 */
export const auth = {
  /** `Authorization: Bearer <token>`. `format` is a hint for the docs, such as "JWT". */
  bearer: (options?: SchemeOptions & { readonly format?: string }): Credential<string, string, "bearer"> =>
    credential(
      { type: "http", scheme: "Bearer", bearerFormat: options?.format },
      authorization("Bearer"),
      options,
    ),

  /** A username and a password. */
  basic: (options?: SchemeOptions): Credential<BasicCredentials, BasicCredentials, "basic"> =>
    credential(
      { type: "http", scheme: "Basic" },
      { ...authorization("Basic", writeBasic), basic: true },
      options,
    ),

  /** `Authorization: <name> <token>`, for a scheme of your own. */
  scheme: (name: string, options?: SchemeOptions): Credential<string, string, "scheme"> =>
    credential({ type: "http", scheme: name }, authorization(name), options),

  /** A key in a `header`, `query` or `cookie`. */
  apiKey: <P extends Omit<Parameter<"header" | "query" | "cookie">, "~sent" | "~received"> & Part>(
    parameter: P,
    options?: SchemeOptions,
  ): Credential<P["~sent"], P["~received"], "apiKey"> =>
    credential({ type: "apiKey", parameter }, apiKey(parameter), options),

  /** A bearer token from OAuth 2. An endpoint names the scopes that it needs with `.scopes()`. */
  oauth2: (
    options: SchemeOptions & { readonly flows: { readonly [Name in FlowName]?: OAuthFlow } },
  ): Credential<string, string, "oauth2"> =>
    credential({ type: "oauth2", flows: options.flows }, authorization("Bearer"), options),

  /** A bearer token from the OpenID Connect provider with this discovery URL. */
  openIdConnect: (url: string, options?: SchemeOptions): Credential<string, string, "openIdConnect"> =>
    credential({ type: "openIdConnect", url }, authorization("Bearer"), options),

  /** Any one of several credentials. The guard gets a record with the first that the request has. */
  anyOf: <R extends Record<string, Credential>>(
    options: R,
  ): Credential<OneOf<R, "~sent">, OneOf<R, "~received">> =>
    credential({ type: "anyOf", options }, anyOf(options)),
};

/** The single credentials behind a key: itself, or the options of an `anyOf`. */
export function schemesOf(key: string, part: Credential): [key: string, credential: Credential][] {
  return part.scheme.type === "anyOf" ? Object.entries(part.scheme.options) : [[key, part]];
}
