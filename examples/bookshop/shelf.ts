import type * as z from "zod";
import type { Book as BookSchema } from "./api.js";

type Book = z.infer<typeof BookSchema>;

/** The books, in memory. */
export class Shelf {
  readonly #books: Book[] = [];

  page(offset: number, limit: number) {
    return { books: this.#books.slice(offset, offset + limit), total: this.#books.length };
  }

  find(id: number): Book | undefined {
    return this.#books[id - 1];
  }

  add(book: Pick<Book, "title" | "author">): Book {
    const added = { ...book, id: this.#books.length + 1, added: new Date() };
    this.#books.push(added);
    return added;
  }
}
