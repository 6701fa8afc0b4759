// Every server calls these, from an async handler.
import { books, datedBooks, rows } from "./data.mjs";

export const greet = () => ({ message: "Hello, world" });

export const findPage = (id, limit, sort, tenant) => ({ id, limit, sort, tenant });

export const placeOrder = ({ customer, lines }) => ({
  customer: customer.id,
  lines: lines.length,
  total: lines.reduce((sum, line) => sum + line.quantity * line.price, 0),
});

export const listBooks = () => books;

export const listDatedBooks = () => datedBooks;

/** Puts fields deep into the end of each list, to see what a server does with a wrong response. */
export function spoilLists(fields) {
  // The other lists share their authors with this one.
  Object.assign(books.at(-1).author, fields);
  Object.assign(rows.at(-1), fields);
}
