import { Mismatch } from "../../../codec/mismatch.js";

export const tooLarge = (what: string, limit: number): Mismatch =>
  new Mismatch(`${what} is over the limit of ${limit} bytes`, "too-large");

export const cutShort = (): Mismatch => new Mismatch("The body was cut short");

/** The server's fault, and so a 500. */
export const usedUp = (cure: string): Error =>
  new Error(`The request's body was read before it reached the endpoint. ${cure}`);
