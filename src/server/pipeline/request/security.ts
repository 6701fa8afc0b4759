import { type Awaitable, after, inTurn } from "../../../codec/awaitable.js";
import type { Codecs } from "../../../codec/codecs.js";
import { Mismatch } from "../../../codec/mismatch.js";
import type { Slot } from "../../../endpoint/definition.js";
import { type Credential, schemesOf } from "../../../endpoint/parts/auth.js";
import type { Incoming } from "../../../endpoint/wire/message.js";
import { Refusal } from "../refusal.js";
import { credentialReader } from "./credential.js";

type Security = readonly Slot<Credential>[];

/** Reads the credentials into the guard's input, and refuses a request that lacks one. */
export function credentialsReader(
  security: Security,
  codecs: Codecs,
): (into: Record<string, unknown>, message: Incoming) => Awaitable<void> {
  const headers = { "www-authenticate": challengeOf(security) };
  const readers = security.map(({ key, part }) => {
    const read = credentialReader(part, key, codecs);
    const wanted = schemesOf(key, part)
      .map(([name, credential]) => describe(name, credential))
      .join(" or ");
    const refuse = (error: unknown): never => {
      throw error instanceof Mismatch
        ? new Refusal("unauthenticated", `Expected ${wanted}. ${error.message}`, { headers })
        : error;
    };
    return (into: Record<string, unknown>, message: Incoming) => {
      const store = (value: unknown) => {
        if (value === undefined && part.required)
          throw new Refusal("unauthenticated", `Expected ${wanted}`, { headers });
        into[key] = value;
      };
      try {
        const value = read(message);
        return after(value instanceof Promise ? value.catch(refuse) : value, store);
      } catch (error) {
        return refuse(error);
      }
    };
  });
  return (into, message) => inTurn(readers, (read) => read(into, message));
}

/** RFC 9110, section 11.6.1: a 401 names each scheme that would do. */
export function challengeOf(security: Security): string {
  const challenges = security
    .flatMap(({ key, part }) => schemesOf(key, part))
    .map(([key, { scheme, realm }]) => {
      const name = scheme.type === "http" ? scheme.scheme : scheme.type === "apiKey" ? "ApiKey" : "Bearer";
      const parameters = {
        // RFC 7617 requires a realm, and browsers send Latin-1 unless told the charset.
        ...(name === "Basic" && { realm: "api", charset: "UTF-8" }),
        ...(realm && { realm }),
        ...(scheme.type === "apiKey" && { in: scheme.parameter.in, name: scheme.parameter.name ?? key }),
      };
      const text = Object.entries(parameters).map(([field, value]) => `${field}=${quote(value)}`);
      return `${name} ${text.join(", ")}`.trim();
    });
  return [...new Set(challenges)].join(", ");
}

const quote = (text: string) => `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~]/g, "?")}"`;

function describe(key: string, { scheme }: Credential): string {
  if (scheme.type === "apiKey")
    return `a key in the ${scheme.parameter.in} "${scheme.parameter.name ?? key}"`;
  return `an Authorization header of the scheme ${scheme.type === "http" ? scheme.scheme : "Bearer"}`;
}
