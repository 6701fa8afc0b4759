import type { Plain } from "../codec/types.js";
import type { AnyEndpoint, Outcome } from "./endpoint.js";
import type { Fail, Ok } from "./shared/result.js";

// From the parts that an endpoint's type holds to the values that each side deals in.

type Side<P, Key extends "~sent" | "~received"> = P[Key & keyof P];

/** What the receiver of a record of parts gets. */
export type ReceivedRecord<Parts> = { -readonly [K in keyof Parts]: Side<Parts[K], "~received"> } & {};

/** What the sender of a record of parts passes. A key whose part takes undefined may be left out. */
export type SentRecord<Parts> = Plain<
  {
    -readonly [K in keyof Parts as undefined extends Side<Parts[K], "~sent"> ? never : K]: Side<
      Parts[K],
      "~sent"
    >;
  } & {
    -readonly [K in keyof Parts as undefined extends Side<Parts[K], "~sent"> ? K : never]?: Side<
      Parts[K],
      "~sent"
    >;
  }
>;

/** The value of an output, which has one part, a record of them or none. */
export type SentValue<Parts> = Parts extends { readonly in: string }
  ? Side<Parts, "~sent">
  : Parts extends undefined
    ? undefined
    : SentRecord<Parts>;
export type ReceivedValue<Parts> = Parts extends { readonly in: string }
  ? Side<Parts, "~received">
  : Parts extends undefined
    ? undefined
    : ReceivedRecord<Parts>;

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Numbers<Text> = Text extends `${infer N extends number}` ? N : never;

interface Ranges {
  "4XX": Numbers<`4${Digit}${Digit}`>;
  "5XX": Numbers<`5${Digit}${Digit}`>;
  default: Ranges["4XX"] | Ranges["5XX"];
}

/** The statuses that a declared error stands for. A range has those that nothing narrower declares. */
export type StatusesOf<Status, Declared> = Status extends keyof Ranges
  ? Exclude<
      Ranges[Status],
      Declared | (Status extends "default" ? Ranges[Declared & ("4XX" | "5XX")] : never)
    >
  : Status;

/** An endpoint's successes. With none declared, it has 204. */
export type SuccessesOf<E extends AnyEndpoint> = [E["~successes"]] extends [never]
  ? Outcome<204, undefined, undefined>
  : E["~successes"];

type OkOf<O> =
  O extends Outcome<infer Status, infer Parts, infer Alias> ? Ok<Status | Alias, SentValue<Parts>> : never;
type FailOf<O, Declared> =
  O extends Outcome<infer Status, infer Parts> ? Fail<StatusesOf<Status, Declared>, SentValue<Parts>> : never;

/** The declared errors of an endpoint, as `fail` makes them. */
export type Failure<E extends AnyEndpoint> = FailOf<E["~errors"], E["~errors"]["status"]>;

/** What an endpoint's logic is given: its captures, parameters and body in one record. */
export type Input<E extends AnyEndpoint> = ReceivedRecord<E["~inputs"]>;

/** What an endpoint's logic may give. */
export type Result<E extends AnyEndpoint> =
  // A conditional type, so that an editor shows the members and not this name.
  E extends unknown ? OkOf<SuccessesOf<E>> | Failure<E> : never;
