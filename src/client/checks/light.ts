import { type ApiSource, entriesOf } from "../../endpoint/api.js";
import { TapirError } from "../../endpoint/error.js";

/**
 * What `#checks` means in a browser's production build. It leaves out `verify`, which is an eighth of
 * the bundle and has had its say during development. Every value is still checked at each call.
 */
export function checkApi(api: ApiSource): void {
  const base = entriesOf(api).find(({ endpoint }) => !endpoint.definition.method);
  if (base) throw new TapirError("NO_METHOD", `${base.endpoint.show()} has no method.`);
}
