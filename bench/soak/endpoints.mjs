import { setTimeout as sleep } from "node:timers/promises";
import { auth, bytes, endpoint, fail, json, multipart, ndjson, ok, sse, webSocket } from "tapir-ts";
import { guard, handle, staticFiles } from "tapir-ts/server";
import * as z from "zod";

const Book = z.object({ id: z.int(), title: z.string() });
const Upload = z.object({ file: z.file() });
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
const addBook = (base, path) =>
  base
    .post(path)
    .in({ book: json(Book) })
    .out(201, json(Book));
const upload = (path) => endpoint.post(path).in({ form: multipart(Upload) });

/** More than the buffers of a connection hold, so a client can leave while it is being written. */
const LARGE = new Uint8Array(8 * 2 ** 20);

/** It ends by the signal alone, so one that fails to abort shows as a producer that is left running. */
async function untilAborted(signal) {
  producers.running++;
  await sleep(2 ** 30, undefined, { signal }).finally(() => producers.running--);
}

export const producers = { running: 0 };

async function* ticks() {
  producers.running++;
  try {
    for (let data = 0; ; data++) yield await sleep(5, { data });
  } finally {
    producers.running--;
  }
}

function* books(count, thenThrow) {
  for (let id = 0; id < count; id++) yield { id, title: "Flatland" };
  if (thenThrow) throw new Error("The shelf fell");
}

const signedIn = guard(secured, async ({ token }, { signal }) => {
  if (token === "slow") await untilAborted(signal);
  return token === "good" ? ok(token) : fail(403);
});

export const endpoints = [
  handle(endpoint.get("/books/{id}", { id: z.int() }).out(json(Book)), ({ id }, { log }) => {
    log.info({ id }, "found");
    return ok({ id, title: "Flatland" });
  }),
  signedIn.handle(addBook(secured, "/books"), ({ book }) => ok(book)),
  handle(addBook(endpoint, "/impatient/books").limits({ bodyPauseMs: 20 }), ({ book }) => ok(book)),
  handle(upload("/uploads").out(json(z.int())), async ({ form }) => ok((await form.file.text()).length)),
  handle(upload("/impatient/uploads").limits({ bodyPauseMs: 20 }), () => ok()),
  handle(endpoint.post("/imports").in({ items: ndjson(Book) }), async ({ items }) => {
    for await (const _ of items);
    return ok();
  }),
  handle(endpoint.get("/export").out(ndjson(Book)), () => ok(books(5))),
  handle(endpoint.get("/broken").out(ndjson(Book)), () => ok(books(2, true))),
  handle(endpoint.get("/throws"), () => Promise.reject(new Error("The shelf fell"))),
  handle(endpoint.get("/waits"), (_, { signal }) => untilAborted(signal)),
  handle(endpoint.get("/late").limits({ deadlineMs: 5 }), (_, { signal }) => untilAborted(signal)),
  handle(endpoint.get("/large").out(bytes()), () => ok(LARGE)),
  handle(endpoint.get("/ticks").out(sse(z.int())), () => ok(ticks())),
  handle(endpoint.get("/echo").out(webSocket({ client: z.string(), server: z.string() })), () =>
    ok((messages) => messages),
  ),
  staticFiles("/files", new URL(".", import.meta.url)),
];
