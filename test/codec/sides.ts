import { type Codecs, plainCodecs } from "../../src/codec/codecs.js";
import { generatedCodecs } from "../../src/codec/generated/index.js";
import { Mismatch } from "../../src/codec/mismatch.js";

export const client = plainCodecs("client");

/** Every rule for the server holds for each of these. */
export const servers: [string, Codecs][] = [
  ["plain", plainCodecs("server")],
  ["generated", generatedCodecs("server")],
];

/** The value, or the issues of a `Mismatch` as `pointer: message`. Anything else that is thrown goes on. */
export async function outcomeOf(work: () => unknown): Promise<{ value?: any; issues?: string[] }> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    return { issues: error.issues.map(({ pointer, message }) => `${pointer}: ${message}`) };
  }
}

/** Seeded runs for fast-check. `PROPERTY_SCALE=50` searches further. */
export const runs = (count: number) => ({
  seed: 20_260_301,
  numRuns: count * Number(process.env.PROPERTY_SCALE ?? 1),
});

/** An encoded value as it comes out of a query string or a form. */
export function asText(wire: any): unknown {
  if (wire === undefined) return undefined;
  if (Array.isArray(wire)) return wire.length === 1 ? String(wire[0]) : wire.map(String);
  if (typeof wire !== "object") return String(wire);
  const given = Object.entries(wire).filter(([, field]) => field !== undefined);
  return Object.fromEntries(given.map(([key, field]) => [key, asText(field)]));
}
