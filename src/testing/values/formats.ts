import { among, fc, type Values } from "./fast-check.js";
import { recentDates } from "./numbers.js";
import { emails, phones, urls, words } from "./vocabulary.js";

/** A check on a string's format. What else it has depends on the format. */
interface Format {
  readonly format: string;
  readonly version?: string;
  readonly protocol?: RegExp;
  readonly hostname?: RegExp;
}

type Table = Readonly<Record<string, (format: Format) => Values<string>[]>>;

const host = () => fc.integer({ min: 1, max: 254 });
const encoded = (text: string, as: "base64" | "base64url") => Buffer.from(text).toString(as);
const instants = (...spellings: ((iso: string) => string)[]) =>
  spellings.map((spell) => recentDates().map((date) => spell(date.toISOString())));

/** From the ranges that RFC 2606, RFC 5737 and RFC 3849 keep for examples. */
const ADDRESSES: Table = {
  email: () => [emails()],
  url: (format) => [urls(), ...among([urlFor(format)])],
  hostname: () => [words("-").map((name) => `${name}.example.com`)],
  ipv4: () => [host().map((n) => `192.0.2.${n}`)],
  ipv6: () => [host().map((n) => `2001:db8::${n}`)],
  cidrv4: () => among(["192.0.2.0/24", "198.51.100.0/24"]),
  cidrv6: () => among(["2001:db8::/32", "2001:db8:1::/48"]),
  e164: () => [phones()],
};

/** The formats whose patterns say too little, or give texts that no one would write. */
const USUAL: Table = {
  uuid: ({ version = "v4" }) => [fc.uuid({ version: Number(version.slice(1)) as 4 })],
  guid: () => [fc.uuid({ version: 4 })],
  datetime: () =>
    instants(
      String,
      (iso) => iso.replace(".000", ""),
      (iso) => iso.replace(":00.000", ""),
    ),
  date: () => instants((iso) => iso.slice(0, 10)),
  time: () => instants(...[19, 16, 23].map((end) => (iso: string) => iso.slice(11, end))),
  duration: () => among(["PT15M", "PT1H30M", "P3D", "P1Y2M"]),
  base64: () => [words().map((text) => encoded(text, "base64"))],
  base64url: () => [words().map((text) => encoded(text, "base64url"))],
  json_string: () => [words().map((text) => JSON.stringify({ text }))],
  emoji: () => among(["📚", "🌿", "🚀"]),
  credit_card: () => among(["4242424242424242", "5555555555554444"]),
  iban: () => among(["DE89370400440532013000", "GB82WEST12345698765432"]),
  jwt: (format) => {
    const parts = [{ alg: "alg" in format ? format.alg : "HS256", typ: "JWT" }, { sub: "1" }, "unsigned"];
    return among([parts.map((part) => encoded(JSON.stringify(part), "base64url")).join(".")]);
  },
};

/** A URL for a schema that names its protocol or its host, where the name is plain enough to read. */
function urlFor({ protocol, hostname }: Format): string {
  const firstOf = (pattern: RegExp | undefined, usual: string) =>
    !pattern || pattern.test(usual) ? usual : pattern.source.replace(/\|.*|\?:|[\\^$()?]/g, "");
  return `${firstOf(protocol, "https")}://${firstOf(hostname, "example.com")}/`;
}

export const addressesOf = (format: Format): Values<string>[] => ADDRESSES[format.format]?.(format) ?? [];

export const usualOfFormat = (format: Format): Values<string>[] => USUAL[format.format]?.(format) ?? [];
