import { fail, ok } from "tapir-ts";
// `tapir-ts/server` and `tapir-ts/node` export the same `guard`. This entry point loads on every host.
import { guard } from "tapir-ts/fetch";
import { api, staff } from "./api.js";
import { Shelf } from "./shelf.js";

const shelf = new Shelf();
shelf.add({ title: "Frankenstein", author: "Mary Shelley" });
shelf.add({ title: "The Time Machine", author: "H. G. Wells" });
shelf.add({ title: "Flatland", author: "Edwin Abbott" });

const staffByToken = new Map([["secret", { name: "Ada" }]]);

const signedIn = guard(staff, ({ token }) => {
  const user = staffByToken.get(token);
  return user ? ok(user) : fail(401, { message: "unknown token" });
});

export const books = signedIn.implement(api, {
  list: ({ offset, limit }) => ok(shelf.page(offset, limit)),
  get: ({ id }) => {
    const book = shelf.find(id);
    return book ? ok(book) : fail(404, { message: "no such book" });
  },
  add: ({ book }, { principal, log }) => {
    log.info({ by: principal.name }, "adding a book");
    return ok(shelf.add(book));
  },
});
