import { Context, Data, Effect, Layer } from "effect";

export class NoSuchBook extends Data.TaggedError("NoSuchBook")<{ id: number }> {}

export interface Book {
  readonly id: number;
  readonly title: string;
}

/** A service that knows nothing of HTTP. */
export class Shelf extends Context.Service<Shelf, { find(id: number): Effect.Effect<Book, NoSuchBook> }>()(
  "Shelf",
) {}

const titles = new Map([[1, "Solaris"]]);

export const shelfInMemory = Layer.succeed(Shelf, {
  find: Effect.fn("Shelf.find")(function* (id: number) {
    const title = titles.get(id);
    return title === undefined ? yield* new NoSuchBook({ id }) : { id, title };
  }),
});
