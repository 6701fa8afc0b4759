import { TapirError } from "../endpoint/error.js";

export const invalidOption = (caller: string, message: string): TapirError =>
  new TapirError("INVALID_OPTION", `${caller}(): ${message}`);

export function checkWholeNumbers(caller: string, min: number, options: Record<string, number>): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Number.isInteger(value) || value < min || value >= 2 ** 31)
      throw invalidOption(caller, `${name} must be a whole number from ${min} to 2147483647.`);
  }
}
