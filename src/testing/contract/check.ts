import { randomInt } from "node:crypto";
import { type Api } from "../../endpoint/api.js";
import { derivesFrom, isEndpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { verified } from "../../endpoint/verify/verify.js";
import { checkWholeNumbers, invalidOption } from "../options.js";
import type { ContractOptions } from "./options.js";
import { probeOf } from "./probe.js";
import { type Breach, ContractError, type ContractSummary } from "./report.js";
import { search } from "./search.js";
import { trialsOf } from "./trials.js";

/**
 * Calls a running server with generated valid inputs. Rejects with a `ContractError` for a 5xx, an undeclared
 * status or a response that doesn't fit. It sends writes and deletes too, so give it a server whose data can go.
 *
 * @example
 * ```ts
 * import { endpoint, json } from "tapir-ts";
 * import { checkContract } from "tapir-ts/testing";
 * import * as z from "zod";
 *
 * const api = { title: endpoint.get("/books/{id}", { id: z.int() }).out(json(z.string())).errorOut(404) };
 * await checkContract(api, { baseUrl: "http://localhost:8080" });
 * ```
 */
export async function checkContract<A extends Api | AnyEndpoint>(
  api: A,
  given: ContractOptions<NoInfer<A>>,
): Promise<ContractSummary> {
  checkOptionNames("checkContract()", given, {
    baseUrl: true,
    seed: true,
    runs: true,
    skip: true,
    security: true,
    allowStatuses: true,
    timeoutMs: true,
    streamMs: true,
    headers: true,
    interceptors: true,
    transport: true,
  });
  // The credentials were typed by the API, and from here on they are only passed along.
  const options = { ...given } as ContractOptions;
  const { seed = randomInt(2 ** 31), runs = 50, timeoutMs = 5000, streamMs = 2000 } = options;
  checkWholeNumbers("checkContract", 0, { seed });
  checkWholeNumbers("checkContract", 1, { runs, timeoutMs, streamMs });
  const { allowStatuses = [] } = options;
  if (!Array.isArray(allowStatuses) || !allowStatuses.every(Number.isInteger))
    throw invalidOption("checkContract", "allowStatuses must be a list of numbers, such as [429].");

  // All is prepared first, so that a mistake in use is found before anything is written.
  const plans = [];
  for (const endpoint of chosen(api, options.skip)) {
    const probe = probeOf(endpoint, { ...options, timeoutMs, streamMs });
    await checkCredentials(endpoint, options.security);
    plans.push({ endpoint, probe, trials: trialsOf(endpoint) });
  }

  const breaches: Breach[] = [];
  for (const { endpoint, probe, trials } of plans) {
    const breach = await search(endpoint, trials, probe, { seed, runs });
    if (breach) breaches.push(breach);
    if (breach?.kind === "unreachable") break;
  }
  if (breaches.length > 0) throw new ContractError(seed, breaches);
  const statuses = plans.map(({ endpoint, probe }) => [nameOf(endpoint), probe.statuses]);
  return { seed, statuses: Object.fromEntries(statuses) };
}

const nameOf = (endpoint: AnyEndpoint) => endpoint.definition.name ?? endpoint.show();

function chosen(api: Api | AnyEndpoint, skip: ContractOptions["skip"] = []): AnyEndpoint[] {
  const all = verified(api).map(({ endpoint }) => endpoint);
  const skipped = typeof skip === "function" ? all.filter((endpoint) => skip(endpoint)) : listed(all, skip);
  const left = all.filter((endpoint) => !skipped.includes(endpoint));
  if (left.length === 0) throw invalidOption("checkContract", "there is no endpoint left to check.");
  return left;
}

/** A base stands for all that extend it. What matches nothing is a mistake, and would let a write through. */
function listed(all: readonly AnyEndpoint[], skip: readonly (AnyEndpoint | Api)[]): AnyEndpoint[] {
  return endpointsIn(skip).flatMap((unwanted) => {
    const found = all.filter((endpoint) => derivesFrom(endpoint, unwanted));
    if (found.length > 0) return found;
    throw invalidOption("checkContract", `skip has ${unwanted.show()}, which is not in the API.`);
  });
}

/** As they were given: `entriesOf` would derive a named copy of each. */
function endpointsIn(source: unknown): AnyEndpoint[] {
  if (typeof source !== "object" || source === null)
    throw invalidOption("checkContract", "skip must list endpoints or records of them, or be a function.");
  return isEndpoint(source) ? [source] : Object.values(source).flatMap(endpointsIn);
}

/** With no credential, every call would get a declared 401, and pass. */
async function checkCredentials(endpoint: AnyEndpoint, security: ContractOptions["security"]): Promise<void> {
  const needed = endpoint.definition.security.filter(({ part }) => part.required);
  if (needed.length === 0) return;
  const held: Record<string, unknown> = {
    ...(typeof security === "function" ? await security(endpoint) : security),
  };
  const missing = needed.find(({ key }) => held[key] === undefined);
  if (missing)
    throw invalidOption(
      "checkContract",
      `${endpoint.show()} needs the credential "${missing.key}". Give it in security, or skip the endpoint.`,
    );
}
