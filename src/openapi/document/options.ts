import type { oas31 } from "openapi3-ts";
import { TapirError } from "../../endpoint/error.js";
import { isVersion } from "../versions.js";
import { checkRefusalOptions, type RefusalOptions } from "./refusals.js";

/** What a document says besides its endpoints. An `x-` member goes to the document's top level. */
export interface OpenApiOptions {
  readonly title: string;
  /** The version of the API, not of OpenAPI. */
  readonly version: string;
  /** "3.1" by default. */
  readonly openapi?: "3.0" | "3.1" | "3.2";
  /** In Markdown. */
  readonly description?: string;
  readonly termsOfService?: string;
  readonly contact?: oas31.ContactObject;
  readonly license?: oas31.LicenseObject;
  /** Where the API is served. A string is the `url`. */
  readonly servers?: readonly (string | oas31.ServerObject)[];
  /** The order and descriptions of tags. Those that only endpoints name come after these. */
  readonly tags?: readonly oas31.TagObject[];
  readonly externalDocs?: oas31.ExternalDocumentationObject;
  /** How the server refuses requests, if not in the usual way. `false` leaves refusals out. */
  readonly refusals?: RefusalOptions | false;
  readonly [extension: `x-${string}`]: unknown;
}

const NAMES =
  "title version openapi description termsOfService contact license servers tags externalDocs refusals".split(
    " ",
  );

export function checkOptions(options: OpenApiOptions): void {
  const invalid = (message: string) => new TapirError("INVALID_OPTION", message);
  for (const name of ["title", "version"] as const) {
    if (typeof options?.[name] !== "string")
      throw invalid(`An OpenAPI document needs a ${name}, as a string.`);
  }
  const { openapi = "3.1", refusals } = options;
  if (!isVersion(openapi)) throw invalid(`The option "openapi" must be "3.0", "3.1" or "3.2".`);
  if (refusals) checkRefusalOptions(refusals);
  const stray = Object.keys(options).find((name) => !NAMES.includes(name) && !name.startsWith("x-"));
  if (stray)
    throw invalid(`There is no option "${stray}". The options are ${NAMES.join(", ")} and x- members.`);
}
