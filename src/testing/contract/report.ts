import { inspect } from "node:util";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { TapirError } from "../../endpoint/error.js";

// These types are public, so this file must import none that leads to fast-check, which is an optional peer.

/** All that one call sends. */
export interface Trial {
  readonly input: Record<string, unknown>;
  /** These two are chosen only where there are several media types. */
  readonly contentType?: string;
  readonly accept?: string;
  /** For a WebSocket. */
  readonly messages?: readonly unknown[];
}

/** What was wrong with one answer. */
export interface ContractFault {
  readonly kind: "server-error" | "undeclared-status" | "misfit" | "refusal" | "no-answer" | "unreachable";
  readonly status: number | undefined;
  readonly message: string;
}

/** How one endpoint broke its contract, with the smallest input that was found to show it. */
export interface Breach extends ContractFault, Trial {
  readonly endpoint: AnyEndpoint;
}

/** What a check that passed has seen. */
export interface ContractSummary {
  readonly seed: number;
  /** By endpoint name, how often each status came. One that gave only 401s or 404s was hardly tested. */
  readonly statuses: Readonly<Record<string, Readonly<Record<number, number>>>>;
}

/** What `checkContract` rejects with. Its code is CONTRACT_BROKEN, and its message is the report. */
export class ContractError extends TapirError {
  readonly seed: number;
  /** At most one for each endpoint. */
  declare readonly breaches: readonly Breach[];

  constructor(seed: number, breaches: readonly Breach[]) {
    const heading = `The server broke its contract. To send the same inputs again, pass { seed: ${seed} }.`;
    super("CONTRACT_BROKEN", [heading, ...breaches.map(describe)].join("\n\n"));
    this.seed = seed;
    // Not enumerable, so that a test runner prints the report and not every schema of the endpoints.
    Object.defineProperty(this, "breaches", { value: breaches });
  }
}

function describe(breach: Breach): string {
  const { endpoint, kind, status: _, message, ...trial } = breach;
  const heading = `${endpoint.show()} ${message}`;
  if (kind === "unreachable") return `${heading}\n  The server can't be reached, so the check stopped here.`;
  const lines = Object.entries(trial).map(
    ([key, value]) => `${key}: ${inspect(value, { depth: 12, breakLength: 100 })}`,
  );
  return [heading, ...lines].join("\n").replaceAll("\n", "\n  ");
}
