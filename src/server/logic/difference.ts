/** In a compile error: what stands at a place in a result, and what the schema wants there. */
interface WrongType<Found> {
  readonly "~wrong": Found;
}

/** The places where a value isn't of the wanted type, each as a type that a compile error can show. */
export type Difference<
  Given,
  Wanted,
  Path extends string,
  Depth extends unknown[] = [],
> = Given extends Wanted
  ? never
  : Depth["length"] extends 8
    ? Wrong<Given, Wanted, Path>
    : [Given, Extract<Wanted, List>] extends [List<infer Item>, List<infer WantedItem>]
      ? Inner<Difference<Item, WantedItem, `${Path}[]`, [...Depth, 0]>, Given, Wanted, Path>
      : Given extends Leaf
        ? Wrong<Given, Wanted, Path>
        : Inner<
            InFields<Given, Closest<Given, Exclude<Wanted, Leaf>>, Path, [...Depth, 0]>,
            Given,
            Wanted,
            Path
          >;

type List<Item = unknown> = readonly Item[];
type Leaf = string | number | bigint | boolean | null | undefined | Date | List | Blob | PromiseLike<unknown>;

/** Of a union of objects, the options with the value's tag, or else all of them. */
type Closest<Given, Options> = [Tagged<Given, Options>] extends [never] ? Options : Tagged<Given, Options>;
type Tagged<Given, Option> = Option extends unknown
  ? [Extract<Option[Clashing<Given, Option>], string>] extends [never]
    ? Option
    : never
  : never;
type Clashing<Given, Option> = {
  [K in keyof Given & keyof Option]: Given[K] extends Option[K]
    ? never
    : string extends Option[K]
      ? never
      : K;
}[keyof Given & keyof Option];

type InFields<Given, Wanted, Path extends string, Depth extends unknown[]> = Wanted extends unknown
  ? {
      [K in keyof Wanted & string]: K extends keyof Given
        ? Difference<Given[K], Wanted[K], `${Path}.${K}`, Depth>
        : {} extends Pick<Wanted, K>
          ? never
          : `${Path}.${K} is missing`;
    }[keyof Wanted & string]
  : never;

type Inner<Found, Given, Wanted, Path> = [Found] extends [never] ? Wrong<Given, Wanted, Path> : Found;
/** A conditional type, so that the error shows the record and not this name. */
type Wrong<Given, Wanted, Path> = Path extends string
  ? WrongType<{ at: Path; given: Given; expected: Wanted }>
  : never;
