// Every server calls these, from an async handler.
import { books, datedBooks } from "./data.mjs";

export const greet = () => ({ message: "Hello, world" });

export const findPage = (id, limit, sort, tenant) => ({ id, limit, sort, tenant });

export const placeOrder = ({ customer, lines }) => ({
  customer: customer.id,
  lines: lines.length,
  total: lines.reduce((sum, line) => sum + line.quantity * line.price, 0),
});

export const listBooks = () => books;

export const listDatedBooks = () => datedBooks;

/** Puts fields into the last author of both lists, to see what a server does with a wrong response. */
export function spoilLists(fields) {
  for (const list of [books, datedBooks]) Object.assign(list.at(-1).author, fields);
}
