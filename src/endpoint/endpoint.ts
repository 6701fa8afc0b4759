import type { $ZodType } from "zod/v4/core";
import type { Schema } from "../codec/schema.js";
import type { AttributeKey } from "./attribute.js";
import type { Definition, Method, StatusRange } from "./definition.js";
import type { Limits } from "./limits.js";
import type { Objective } from "./objective.js";
import type { OutputNotes } from "./outputs/notes.js";
import type { Parameter } from "./parts/parameter.js";

/** One declared response, as a type. `Alias` is undefined for the success that `ok(value)` means. */
export interface Outcome<Status = number | StatusRange, Parts = unknown, Alias = unknown> {
  readonly status: Status;
  readonly parts: Parts;
  readonly alias: Alias;
}

/** Any endpoint, as guards, interceptors and interpreters see it. */
export interface AnyEndpoint {
  readonly definition: Definition;
  /** One readable line, for logs and messages. */
  show(): string;
  /** The value that the endpoint has for a key. */
  attribute<T>(key: AttributeKey<T>): T | undefined;
  // These exist only as types.
  readonly "~inputs": object;
  readonly "~security": object;
  readonly "~successes": Outcome;
  readonly "~errors": Outcome;
  readonly "~method": Method | undefined;
}

// Where a part may stand is told by its `in` alone, which spares the compiler its other members.
type InputParts = Record<string, { readonly in: "query" | "header" | "cookie" | "body" }>;
type OutputPart = { readonly in: "header" | "set-cookie" | "body" | "socket" };
type OutputParts = OutputPart | Record<string, OutputPart>;
type BodyIn<Parts> = Extract<Parts | Parts[keyof Parts], { readonly in: "body"; readonly "~sent": unknown }>;
/** A stream's type doesn't tell its items apart from their wrappers, so only start-up checks those. */
type Example<Sent> = [Extract<Sent, AsyncIterable<unknown>>] extends [never] ? Sent : unknown;
interface Notes<Parts> extends OutputNotes {
  readonly examples?: { readonly [name: string]: Example<BodyIn<Parts>["~sent"]> };
}
type Fresh<Taken> = { readonly [K in keyof Taken]?: "this key is already used by the endpoint" };

/** The description of one HTTP operation. Each call gives a new, frozen endpoint. */
export interface Endpoint<
  Inputs extends object = {},
  Security extends object = {},
  Successes extends Outcome = never,
  Errors extends Outcome = never,
  M extends Method | undefined = undefined,
> extends AnyEndpoint {
  readonly "~inputs": Inputs;
  readonly "~security": Security;
  readonly "~successes": Successes;
  readonly "~errors": Errors;
  readonly "~method": M;

  readonly get: SetPath<Inputs, Security, Successes, Errors, M, "GET">;
  readonly post: SetPath<Inputs, Security, Successes, Errors, M, "POST">;
  readonly put: SetPath<Inputs, Security, Successes, Errors, M, "PUT">;
  readonly patch: SetPath<Inputs, Security, Successes, Errors, M, "PATCH">;
  readonly delete: SetPath<Inputs, Security, Successes, Errors, M, "DELETE">;
  readonly head: SetPath<Inputs, Security, Successes, Errors, M, "HEAD">;
  readonly options: SetPath<Inputs, Security, Successes, Errors, M, "OPTIONS">;
  /** On a base: goes before the path of all that extend it. */
  readonly prefix: SetPath<Inputs, Security, Successes, Errors, M, undefined>;

  /** Adds to the one flat record of inputs, beside the captures. */
  in<Parts extends InputParts & Fresh<Inputs>>(
    parts: Parts,
  ): Endpoint<Inputs & Parts, Security, Successes, Errors, M>;

  /** Adds credentials, which go to the guard. A key names one scheme across the API. */
  securityIn<Parts extends Record<string, { readonly in: "security" }> & Fresh<Security>>(
    parts: Parts,
  ): Endpoint<Inputs, Security & Parts, Successes, Errors, M>;

  /** Adds a success, 200 by default. A record of parts gives a record value. */
  out<Parts extends OutputParts>(
    parts: Parts,
    notes?: NoInfer<Notes<Parts>>,
  ): Endpoint<
    Inputs,
    Security,
    Successes | Outcome<Parts extends { readonly in: "socket" } ? 101 : 200, Parts, AliasAfter<Successes>>,
    Errors,
    M
  >;
  out<Status extends number, Parts extends OutputParts | undefined = undefined>(
    status: Status,
    parts?: Parts,
    notes?: NoInfer<Notes<Parts>>,
  ): Endpoint<Inputs, Security, Successes | Outcome<Status, Parts, AliasAfter<Successes>>, Errors, M>;

  /** Adds a declared error. Under a status that already has one, the error is either of the two. */
  errorOut<Status extends number | StatusRange, Parts extends OutputParts | undefined = undefined>(
    status: Status,
    parts?: Parts,
    notes?: NoInfer<Notes<Parts>>,
  ): Endpoint<Inputs, Security, Successes, Errors | Outcome<Status, Parts, never>, M>;

  /** The OpenAPI `operationId`, and the name in logs. It defaults to the key path in the API record. */
  name(name: string): this;
  summary(summary: string): this;
  description(description: string): this;
  tag(...tags: string[]): this;
  deprecated(): this;
  /** Leaves the endpoint out of the OpenAPI document. */
  hidden(): this;
  /** The OAuth 2 or OpenID Connect scopes that a caller needs. The guard reads them in `definition.scopes`. */
  scopes(...scopes: string[]): this;
  /** Overrides the server's limits for this endpoint. */
  limits(limits: Partial<Omit<Limits, "headersTimeoutMs">>): this;
  /** What the endpoint promises, for alerts and dashboards. A base passes it on. */
  objective(objective: Objective): this;
  /** Adds an `x-` member to the OpenAPI operation. */
  extension(name: `x-${string}`, value: unknown): this;
  /** The value that the endpoint has for a key. */
  attribute<T>(key: AttributeKey<T>): T | undefined;
  /** Attaches typed data for guards and interceptors, such as a permission. */
  attribute<T>(key: AttributeKey<T>, value: NoInfer<T>): this;
}

type AliasAfter<Earlier> = [Earlier] extends [never] ? undefined : never;

/** Gives a base its path. A capture with no schema is a string, and a last `{*rest}` is a `string[]`. */
type SetPath<
  Inputs extends object,
  Security extends object,
  Successes extends Outcome,
  Errors extends Outcome,
  M,
  Next extends Method | undefined,
> = <
  Path extends string,
  Schemas extends {
    readonly [Name in keyof Schemas]: Name extends keyof Captures<Path, {}>
      ? Schema
      : "the path has no parameter of this name";
  } = {},
>(
  path: M extends undefined
    ? Path & NewCaptures<Path, Inputs>
    : "this endpoint already has a method and a path",
  captures?: Schemas,
) => Endpoint<Inputs & Captures<Path, Schemas>, Security, Successes, Errors, Next>;

type NewCaptures<Path, Inputs> = [keyof Inputs] extends [never]
  ? unknown
  : [keyof Inputs & keyof Captures<Path, {}>] extends [never]
    ? unknown
    : { error: "a path parameter's name is already used by the endpoint" };

type CaptureNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | CaptureNames<Rest>
  : never;

type Captures<Path, Schemas> = {
  [Name in CaptureNames<Path> as Name extends `*${infer Rest}` ? Rest : Name]: Name extends `*${infer Rest}`
    ? Parameter<"path", SchemaOr<Schemas, Rest, $ZodType<string[], string[]>>>
    : Parameter<"path", SchemaOr<Schemas, Name, $ZodType<string, string>>>;
} & {};

type SchemaOr<Schemas, Name, Otherwise extends Schema> = Name extends keyof Schemas
  ? Extract<Schemas[Name], Schema>
  : Otherwise;
