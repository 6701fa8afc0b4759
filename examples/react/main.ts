import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { endpoint, fail, ok, text } from "tapir-ts";
import { guard, handle, serve } from "tapir-ts/server";
import { staff } from "../bookshop/api.js";
import { Shelf } from "../bookshop/shelf.js";
import { api } from "./api.js";

const shelf = new Shelf();
shelf.add({ title: "Frankenstein", author: "Mary Shelley" });
shelf.add({ title: "The Time Machine", author: "H. G. Wells" });
shelf.add({ title: "Flatland", author: "Edwin Abbott" });
shelf.add({ title: "Solaris", author: "Stanisław Lem" });
shelf.add({ title: "Kindred", author: "Octavia E. Butler" });
shelf.add({ title: "We", author: "Yevgeny Zamyatin" });
shelf.add({ title: "The Dispossessed", author: "Ursula K. Le Guin" });

const signedIn = guard(staff, ({ token }) =>
  token === "secret" ? ok() : fail(401, { message: "unknown token" }),
);

const books = signedIn.implement(api.books, {
  list: ({ offset, limit }) => ok(shelf.page(offset, limit)),
  add: ({ book }) =>
    shelf.page(0, Infinity).books.some(({ title }) => title === book.title)
      ? fail(422, { errors: [{ pointer: "/title", message: "We already have a book with this title" }] })
      : ok(shelf.add(book)),
});

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url));

const { outputFiles } = await build({
  entryPoints: [at("app.tsx")],
  bundle: true,
  format: "esm",
  write: false,
  // Only in this repository, where "tapir-ts" is the source. The published package needs no alias.
  alias: {
    "#codecs": at("../../src/client/codecs/standard.ts"),
    "#socket": at("../../src/client/socket/standard.ts"),
  },
});

const asset = (path: string, mediaType: string, content: string) =>
  handle(endpoint.get(path).out(text({ mediaType })), () => ok(content));

const { url } = await serve({
  endpoints: [
    books,
    asset("/", "text/html", await readFile(at("index.html"), "utf8")),
    asset("/app.js", "text/javascript", outputFiles.map((file) => file.text).join("")),
  ],
  port: Number(process.env.PORT ?? 8080),
});

console.log(`Open ${url}`);
