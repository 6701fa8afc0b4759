import { type Endpoints, implemented, isImplemented } from "../../../endpoint/shared/implemented.js";
import { isOperational } from "../../../endpoint/shared/operational.js";
import { underPrefix } from "../../pipeline/prefix.js";

/** Under `serve`, a prefix goes before every endpoint but those that the platform calls. */
export function prefixed(endpoints: Endpoints, prefix: string): Endpoints {
  if (Array.isArray(endpoints)) return endpoints.map((each: Endpoints) => prefixed(each, prefix));
  // What is not ready to be served is reported later, by name.
  if (!prefix || !isImplemented(endpoints)) return endpoints;
  return implemented(
    endpoints["~served"].map((served) =>
      isOperational(served.endpoint) ? served : { ...served, endpoint: underPrefix(served.endpoint, prefix) },
    ),
  );
}
