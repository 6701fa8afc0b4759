import type { Plain } from "../../codec/types.js";

/** The credentials of an endpoint or an API, by `securityIn` key. Each may be left out. */
export type Security<A> = Plain<Credentials<SecurityParts<A>>>;

type SecurityParts<A> = A extends { readonly "~security": infer Parts }
  ? Parts
  : string extends keyof A
    ? Record<string, { readonly "~sent": unknown }>
    : { [K in keyof A]: SecurityParts<A[K]> }[keyof A];

type Credentials<Parts> = {
  [K in Parts extends unknown ? keyof Parts : never]?: SentAt<Parts, K> | undefined;
};

type SentAt<Parts, K extends PropertyKey> =
  Parts extends Record<K, { readonly "~sent": infer Sent }> ? Sent : never;
