import { auth, endpoint, header, json, query } from "tapir-ts";
import * as z from "zod";

export const Book = z
  .object({
    id: z.int(),
    title: z
      .string()
      .min(1)
      .meta({ examples: ["The Left Hand of Darkness"] }),
    author: z
      .string()
      .min(1)
      .meta({ examples: ["Ursula K. Le Guin"] }),
    added: z.date(),
  })
  .meta({ id: "Book" });

const NewBook = Book.pick({ title: true, author: true }).meta({ id: "NewBook" });
const Message = z.object({ message: z.string() }).meta({ id: "Message" });

const books = endpoint.prefix("/books").tag("books");

export const staff = books.securityIn({ token: auth.bearer() }).errorOut(401, json(Message));

export const info = { title: "Bookshop", version: "1.0.0" };

export const api = {
  list: books
    .get("/")
    .summary("List the books, a page at a time")
    .in({ offset: query(z.int().min(0).default(0)), limit: query(z.int().min(1).max(100).default(20)) })
    .out({ books: json(z.array(Book)), total: header("x-total-count", z.int()) }),

  get: books
    .get("/{id}", { id: z.int() })
    .summary("Get one book")
    .out(json(Book))
    .errorOut(404, json(Message)),

  add: staff
    .post("/")
    .summary("Add a book")
    .in({ book: json(NewBook) })
    .out(201, json(Book)),
};
