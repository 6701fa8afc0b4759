import { after, inTurn } from "../../../codec/awaitable.js";
import type { Codecs } from "../../../codec/codecs.js";
import { Mismatch } from "../../../codec/mismatch.js";
import type { Schema } from "../../../codec/schema.js";
import type { BasicCredentials, Credential } from "../../../endpoint/parts/auth.js";
import type { Parameter } from "../../../endpoint/parts/parameter.js";
import type { Read } from "../../../endpoint/parts/part.js";

/** The reader gives undefined for a credential that is missing, and throws a `Mismatch` for a malformed one. */
export function credentialReader(
  { scheme, "~wire": { basic } }: Credential,
  key: string,
  codecs: Codecs,
): Read {
  if (scheme.type === "apiKey") return keyReader(scheme.parameter, key, codecs);
  if (scheme.type === "anyOf") return firstReader(scheme.options, codecs);
  return tokenReader(scheme.type === "http" ? scheme.scheme : "Bearer", basic ? readBasic : undefined);
}

/** `Authorization: <scheme> <token>`. */
function tokenReader(scheme: string, read = (token: string): unknown => token): Read {
  const prefix = `${scheme.toLowerCase()} `;
  return (message) => {
    const text = message.header("authorization");
    return text?.slice(0, prefix.length).toLowerCase() === prefix
      ? read(text.slice(prefix.length).trim())
      : undefined;
  };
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

function keyReader(parameter: Parameter, key: string, codecs: Codecs): Read {
  const decoder = (schema: Schema) => {
    const decode = codecs.decoder(schema, "text");
    // Whatever its schema says, a key that is left out or blank is missing.
    return (wire: unknown) => (wire === undefined || wire === "" ? undefined : decode(wire));
  };
  return parameter["~wire"].reader({ ...codecs, decoder }, parameter.name ?? key);
}

/** Gives a record with the first of the options that the request has. */
function firstReader(options: Readonly<Record<string, Credential>>, codecs: Codecs): Read {
  const readers = Object.entries(options).map(([key, option]) => ({
    key,
    read: credentialReader(option, key, codecs),
  }));
  return (message) =>
    inTurn(readers, ({ key, read }) =>
      after(read(message), (value) => (value === undefined ? undefined : { [key]: value })),
    );
}
