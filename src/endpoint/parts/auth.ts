import { after, inTurn } from "../../codec/awaitable.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Plain } from "../../codec/types.js";
import { checkHeaderText } from "./header-text.js";
import { type Parameter, tokenFault } from "./parameter.js";
import { definePart, isPart, misuse, type Part, type Wire } from "./part.js";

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

/** A credential. It is carried and documented; checking it is the guard's job. */
export interface Credential<Sent = unknown, Received = Sent, Kind extends string = string>
  extends Part<Sent, Received>,
    SchemeOptions {
  readonly in: "security";
  readonly scheme: Scheme;
  readonly required: boolean;
  /** Lets a request without this credential through to the guard, which then gets undefined. */
  optional(): Credential<Sent | undefined, Received | undefined, Kind>;
  // This exists only as a type, by which a guard tells a token from a key.
  readonly "~kind"?: Kind;
}

/** A reader here gives undefined for a credential that is missing, and throws for a malformed one. */
function credential<Sent, Received, Kind extends string>(
  scheme: Scheme,
  wire: Wire,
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
function authorization(scheme: string, read = (token: string): unknown => token, write = checkToken): Wire {
  const prefix = `${scheme.toLowerCase()} `;
  return {
    fault: () => tokenFault(scheme),
    reader: () => (message) => {
      const text = message.header("authorization");
      return text?.slice(0, prefix.length).toLowerCase() === prefix
        ? read(text.slice(prefix.length).trim())
        : undefined;
    },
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
function readBasic(token: string): BasicCredentials {
  try {
    const bytes = Uint8Array.from(atob(token), (char) => char.charCodeAt(0));
    const [, username, password = ""] =
      /^([^:]*):(.*)$/s.exec(new TextDecoder("utf-8", { fatal: true }).decode(bytes)) ?? [];
    if (username !== undefined) return { username, password };
  } catch {}
  throw new Mismatch("Expected username:password, in UTF-8 and base64");
}

function writeBasic(value: unknown): string {
  const { username, password } = (value ?? {}) as Partial<BasicCredentials>;
  if (typeof username !== "string" || typeof password !== "string" || username.includes(":")) {
    throw new Mismatch("Expected a username with no colon, and a password");
  }
  return btoa(String.fromCharCode(...new TextEncoder().encode(`${username}:${password}`)));
}

function apiKey(parameter: Parameter): Wire {
  return {
    fault: (use) =>
      isPart(parameter) && ["header", "query", "cookie"].includes(parameter.in)
        ? parameter["~wire"].fault({ ...use, name: parameter.name ?? use.name })
        : misuse("must be given a header(), query() or cookie()."),
    reader(codecs, key) {
      const name = parameter.name ?? key;
      const decoder = (schema: Schema) => {
        const decode = codecs.decoder(schema, "text");
        // Whatever its schema says, a key that is left out or blank is missing.
        return (wire: unknown) => (wire === undefined || wire === "" ? undefined : decode(wire));
      };
      return parameter["~wire"].reader({ ...codecs, decoder }, name);
    },
    writer(codecs, key) {
      const write = parameter["~wire"].writer(codecs, parameter.name ?? key);
      return (value, message) => (value === undefined ? undefined : write(value, message));
    },
  };
}

function anyOf(options: Readonly<Record<string, Credential>>): Wire {
  const entries = Object.entries(options);
  return {
    fault: (use) =>
      entries.length > 0 && entries.every(([, option]) => option?.required && option.scheme.type !== "anyOf")
        ? entries.map(([name, option]) => option["~wire"].fault({ ...use, name })).find(Boolean)
        : misuse("must be given a record of single, required credentials."),
    reader(codecs) {
      const readers = entries.map(([key, option]) => ({ key, read: option["~wire"].reader(codecs, key) }));
      return (message) =>
        inTurn(readers, ({ key, read }) =>
          after(read(message), (value) => (value === undefined ? undefined : { [key]: value })),
        );
    },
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
    credential({ type: "http", scheme: "Basic" }, authorization("Basic", readBasic, writeBasic), options),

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
