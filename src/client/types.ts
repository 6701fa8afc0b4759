import type { AnyEndpoint, Outcome } from "../endpoint/endpoint.js";
import type { ReceivedValue, SentRecord, StatusesOf, SuccessesOf } from "../endpoint/values.js";
import type { CallOptions } from "./options/options.js";

/** A client, which mirrors the record of endpoints that it was made from. */
export type Client<A> = A extends AnyEndpoint ? Call<A> : { readonly [K in keyof A]: Client<A[K]> };

/** Calls one endpoint. The input can be left out when nothing in it is required. */
export interface Call<E extends AnyEndpoint> {
  (...call: Arguments<CallInput<E>, CallOptions<E>>): Promise<CallResult<E>>;
  /** The URL alone, from the captures and query parameters. It holds no credential. */
  readonly url: (...call: Arguments<UrlInput<E["~inputs"]>, never>) => string;
}

type Arguments<Input, Options> = {} extends Input
  ? [input?: Input, options?: Options]
  : [input: Input, options?: Options];

/** What a call takes: the endpoint's captures, parameters and body in one record. */
export type CallInput<E extends AnyEndpoint> = SentRecord<E["~inputs"]>;

type UrlInput<Parts> = SentRecord<{
  [K in keyof Parts as Parts[K] extends { readonly in: "path" | "query" } ? K : never]: Parts[K];
}>;

/** What a call gives: one of the endpoint's declared responses, narrowed by `ok` or `status`. */
export type CallResult<E extends AnyEndpoint> =
  // The condition makes an editor show the records in place of this name.
  E extends unknown
    ? SuccessOf<SuccessesOf<E>, E["~method"]> | FailureOf<E["~errors"], E["~errors"]["status"], E["~method"]>
    : never;

type SuccessOf<O, Method> = O extends Outcome
  ? { ok: true; status: O["status"]; value: ValueOf<O["parts"], Method>; headers: Headers }
  : never;

type FailureOf<O, Declared, Method> = O extends Outcome
  ? {
      ok: false;
      status: StatusesOf<O["status"], Declared>;
      error: ValueOf<O["parts"], Method>;
      headers: Headers;
    }
  : never;

type ValueOf<Parts, Method> = ReceivedValue<Method extends "HEAD" ? Bodiless<Parts> : Parts>;

type Bodiless<Parts> = Parts extends { readonly in: "body" }
  ? undefined
  : Parts extends { readonly in: string } | undefined
    ? Parts
    : { [K in keyof Parts as Parts[K] extends { readonly in: "body" } ? never : K]: Parts[K] };
