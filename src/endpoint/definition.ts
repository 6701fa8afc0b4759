import type { AttributeKey } from "./attribute.js";
import type { Body } from "./bodies/format.js";
import type { Socket } from "./bodies/web-socket.js";
import type { Limits } from "./limits.js";
import type { Objective } from "./objective.js";
import type { Credential } from "./parts/auth.js";
import type { Parameter } from "./parts/parameter.js";
import type { Part } from "./parts/part.js";
import type { SetCookie } from "./parts/set-cookie.js";
import type { Segment } from "./path.js";

/** The methods that an endpoint can have. */
export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE" | "HEAD" | "OPTIONS";

export type InputPart = Parameter | Body;
export type OutputPart = Parameter<"header"> | SetCookie | Body | Socket;
export type StatusRange = "4XX" | "5XX" | "default";

/** A part in its place: under a key of the user's record, and a name on the wire. */
export interface Slot<P extends Part = InputPart | OutputPart | Credential> {
  readonly key: string;
  readonly name: string;
  readonly part: P;
}

/** One response that an endpoint declares. */
export interface Output {
  readonly status: number | StatusRange;
  readonly slots: readonly Slot<OutputPart>[];
  /** Whether the value is a record by key. If not, it is the value of the only slot, or undefined. */
  readonly record: boolean;
  readonly description?: string;
  /** Values of the body by name, as the logic would give them. For a stream, each is one item. */
  readonly examples?: Readonly<Record<string, unknown>>;
  /** Where several errors share the status, each as it was declared. The other members describe them all. */
  readonly alternatives?: readonly Output[];
}

/** All that an endpoint says, as frozen data for interpreters to read. */
export interface Definition {
  /** Undefined on a base. */
  readonly method: Method | undefined;
  /** It never ends in a slash, but for the root. */
  readonly pathTemplate: string;
  /** Whether the path was declared with a last slash, which the client sends and the document shows. */
  readonly trailingSlash: boolean;
  readonly segments: readonly Segment[];
  readonly name: string | undefined;
  readonly summary: string | undefined;
  readonly description: string | undefined;
  readonly tags: readonly string[];
  readonly deprecated: boolean;
  readonly hidden: boolean;
  /** Captures, parameters and the body, in the order declared. */
  readonly inputs: readonly Slot<InputPart>[];
  readonly security: readonly Slot<Credential>[];
  /** The OAuth 2 or OpenID Connect scopes that a caller needs. */
  readonly scopes: readonly string[];
  readonly successes: readonly Output[];
  readonly errors: readonly Output[];
  readonly limits: Partial<Limits>;
  /** Empty if the endpoint promises nothing. */
  readonly objective: Objective;
  readonly attributes: readonly (readonly [key: AttributeKey<unknown>, value: unknown])[];
  /** `x-` members for the OpenAPI operation. */
  readonly extensions: Readonly<Record<string, unknown>>;
}

/** The template as a caller spells it, with the last slash that it declares. */
export const declaredPathOf = ({ pathTemplate, trailingSlash }: Definition): string =>
  trailingSlash ? `${pathTemplate}/` : pathTemplate;

export function bodyOf(slots: readonly Slot[]): Body | undefined {
  return slots.map(({ part }) => part).find((part) => part.in === "body");
}

export function socketOf({ successes }: Definition): Socket | undefined {
  return successes[0]?.slots.map(({ part }) => part).find((part) => part.in === "socket");
}

/** The media types that the successes can have, in the order declared. */
export function offersOf({ successes }: Definition): string[] {
  return [
    ...new Set(
      successes.flatMap(({ slots }) => bodyOf(slots)?.formats ?? []).map(({ mediaType }) => mediaType),
    ),
  ];
}

/** The declared error for a status: its own, or else its range's, or else the default. */
export function findError<T extends Pick<Output, "status">>(
  errors: readonly T[],
  status: number,
): T | undefined {
  const find = (wanted: number | string) => errors.find((error) => error.status === wanted);
  const inRange = Number.isInteger(status) && status >= 400 && status < 600;
  return find(status) ?? (inRange ? (find(`${Math.floor(status / 100)}XX`) ?? find("default")) : undefined);
}
