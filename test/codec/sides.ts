import { type Codecs, plainCodecs } from "../../src/codec/codecs.js";
import { Mismatch } from "../../src/codec/mismatch.js";

export const client = plainCodecs("client");

/** Every rule for the server holds for each of these. */
export const servers: [string, Codecs][] = [["plain", plainCodecs("server")]];

/** The value, or the issues of a `Mismatch` as `pointer: message`. Anything else that is thrown goes on. */
export async function outcomeOf(work: () => unknown): Promise<{ value?: any; issues?: string[] }> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    return { issues: error.issues.map(({ pointer, message }) => `${pointer}: ${message}`) };
  }
}
