import type * as zod from "zod/v4/core";

/** An intersection of records as one record, which is how an editor then shows it. */
export type Plain<T> = { [K in keyof T]: T[K] } & {};

/**
 * What a sender passes for a schema: decoded values, less what has a default, and for a one-way
 * transform the value before it. Most schemas take what they give, and those aren't walked.
 */
export type Sent<T extends zod.$ZodType> =
  true extends Converts<T> ? Walk<T["_zod"]["def"], T["_zod"]["output"]> : T["_zod"]["output"];

/**
 * Includes `true` if the schema has a default or a pipe. Looking at kinds is far cheaper than comparing
 * zod's input and output types, which is left for what lies too deep, as in a schema that contains itself.
 */
type Converts<T, Depth extends keyof Deeper = 0> = T extends Internals
  ? Depth extends 5
    ? Differ<T["_zod"]["input" & keyof T["_zod"]], T["_zod"]["output" & keyof T["_zod"]]>
    : T["_zod"]["def"]["type"] extends "default" | "prefault" | "pipe"
      ? true
      : Converts<Children<T["_zod"]["def"]>, Deeper[Depth]>
  : never;

type Internals = { _zod: { def: { type: string } } };
type Deeper = { 0: 1; 1: 2; 2: 3; 3: 4; 4: 5; 5: 5 };
type Differ<A, B> = [A, B] extends [B, A] ? never : true;

type Children<Def> = "shape" extends keyof Def
  ? Def["shape"][keyof Def["shape"]]
  : Def extends { options: readonly (infer Child)[] } | { getter: () => infer Child }
    ? Child
    : Def extends { items: readonly (infer Item)[]; rest: infer Rest }
      ? Item | Rest
      : Def[keyof Def & ("innerType" | "element" | "valueType" | "left" | "right")];

type Of<T> = T extends zod.$ZodType ? Sent<T> : never;

type Walk<Def, Output> = Def extends { type: "object"; shape: infer Shape }
  ? Fields<Shape, Output>
  : Def extends { type: "default" | "prefault" | "optional"; innerType: infer Inner }
    ? Of<Inner> | undefined
    : Def extends { type: "array"; element: infer Item }
      ? Of<Item>[]
      : Def extends { type: "nullable"; innerType: infer Inner }
        ? Of<Inner> | null
        : Def extends { type: "pipe"; in: infer In; out: infer Out }
          ? Piped<Def, In, Out, Output>
          : Def extends { type: "union"; options: readonly (infer Option)[] }
            ? Of<Option>
            : WalkRare<Def, Output>;

type WalkRare<Def, Output> = Def extends { type: "record"; valueType: infer Value }
  ? { [K in keyof Output]: Of<Value> }
  : Def extends { type: "intersection"; left: infer Left; right: infer Right }
    ? Of<Left> & Of<Right>
    : Def extends { type: "tuple"; items: infer Items extends readonly unknown[]; rest: infer Rest }
      ? [Rest] extends [zod.$ZodType]
        ? [...Tuple<Items>, ...Sent<Rest>[]]
        : Tuple<Items>
      : Def extends { type: "lazy"; getter: () => infer Inner }
        ? Of<Inner>
        : Def extends { type: "readonly"; innerType: infer Inner }
          ? Readonly<Of<Inner>>
          : Def extends { type: "catch" | "success" | "nonoptional"; innerType: infer Inner }
            ? Exclude<Of<Inner>, undefined extends Output ? never : undefined>
            : Output;

type Omissible = { _zod: { optin: "optional" | "defaulted" } };

type Fields<Shape, Output> = Plain<
  { -readonly [K in keyof Shape as Shape[K] extends Omissible ? never : K]: Of<Shape[K]> } & {
    -readonly [K in keyof Shape as Shape[K] extends Omissible ? K : never]?: Of<Shape[K]>;
  } & (string extends keyof Output ? Record<string, unknown> : unknown)
>;

type Tuple<Items extends readonly unknown[]> = Items extends readonly [
  ...infer Head,
  infer Last extends Omissible,
]
  ? [...Tuple<Head>, Of<Last>?]
  : { -readonly [K in keyof Items]: Of<Items[K]> };

type Transform = { _zod: { def: { type: "transform" } } };

type OneWay<T> = T extends Transform
  ? true
  : T extends { _zod: { def: { type: "pipe"; in: infer In; out: infer Out } } }
    ? OneWay<In> | OneWay<Out>
    : never;

type Piped<Def, In, Out, Output> = Def extends { reverseTransform: unknown }
  ? Output
  : In extends Transform
    ? Of<Out>
    : [OneWay<In> | OneWay<Out>] extends [never]
      ? Output
      : Of<In>;

/** A value as JSON holds it. */
export type AsJson<T> = T extends Date | bigint
  ? string
  : T extends object
    ? { [K in keyof T]: AsJson<T[K]> }
    : T;
