import { TapirError } from "./error.js";

/** As a record, so that the compiler holds it to the options' type. */
export type OptionNames<Options> = Record<keyof Options, true>;

/** The compiler finds a misspelt option only in a literal, and tsx and test runners don't run it. */
export function checkOptionNames<Options extends object>(
  caller: string,
  options: Options,
  names: NoInfer<OptionNames<Options>>,
): void {
  const invalid = (fault: string) =>
    new TapirError("INVALID_OPTION", `${caller} ${fault}. Its options are ${Object.keys(names).join(", ")}.`);
  if (typeof options !== "object" || options === null || Array.isArray(options) || "~served" in options)
    throw invalid("takes a record of options");
  const stray = Object.keys(options).find((name) => !Object.hasOwn(names, name));
  if (stray !== undefined) throw invalid(`has no option "${stray}"`);
}
