import { withDefaultName } from "../../endpoint/api.js";
import { derive, derivesFrom } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";
import { mergeErrors } from "../../endpoint/outputs/merge.js";
import type { ServerEndpoint } from "../../endpoint/shared/implemented.js";

// Which endpoints a guard may stand before.

/** Whether the guard runs for an endpoint. Throws where a credential would go unchecked. */
export function appliesTo(base: AnyEndpoint, { endpoint, key = "" }: ServerEndpoint): boolean {
  const [wanted, carried] = [base.definition.security, endpoint.definition.security];
  if (carried.length === 0 && wanted.length > 0) return false;
  const wrong = (reason: string) =>
    new TapirError("WRONG_GUARD", `${withDefaultName(endpoint, key).show()} ${reason}`);
  if (!derivesFrom(endpoint, base))
    throw wrong(
      "wasn't derived from its guard's base. Build it from that base, or give it a guard of its own.",
    );
  const added = carried.find((slot) => !wanted.includes(slot));
  if (added)
    throw wrong(
      `adds the credential "${added.key}", which its guard doesn't check. Move it to the guard's base.`,
    );
  return true;
}

/** An endpoint with a base's credentials and errors added. It keeps its own path. */
export function securedBy(base: AnyEndpoint, { endpoint, guard: earlier }: ServerEndpoint): AnyEndpoint {
  const { security, errors, inputs } = base.definition;
  if (earlier || endpoint.definition.security.length > 0)
    throw new TapirError("WRONG_GUARD", `${endpoint.show()} is secured already, so it can't be protected.`);
  if (inputs.some(({ part }) => part.in === "path")) {
    throw new TapirError(
      "WRONG_GUARD",
      `${endpoint.show()} can't fill the path parameters of the guard's base. Use a base that has none.`,
    );
  }
  const own = endpoint.definition.errors;
  const ofBase = errors.map((error) => {
    const rival = own.find(({ status }) => status === error.status);
    const merged = rival && mergeErrors([error, rival]);
    return typeof merged === "object" ? merged : error;
  });
  const others = own.filter(({ status }) => !errors.some((error) => error.status === status));
  return derive(endpoint, { security, errors: [...ofBase, ...others] });
}
