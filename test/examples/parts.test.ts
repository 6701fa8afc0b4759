import { randomBytes } from "node:crypto";
import { createClient } from "tapir-ts/client";
import { expect, test } from "vitest";
import { runExample, startExample } from "./example.js";

const next = async (items) => (await items.next()).value;

test("a file is uploaded and downloaded by its owner alone", async () => {
  await using example = await startExample("files", { security: { token: "ada-secret" } });
  const content = randomBytes(2 ** 21);
  const form = { file: new File([content], "年報.pdf", { type: "application/pdf" }) };
  const { id, size } = (await example.client.upload({ form })).value;
  const { value: file } = await example.client.download({ id });
  expect([size, file.name, file.type]).toEqual([2 ** 21, "年報.pdf", "application/pdf"]);
  expect(content.equals(Buffer.from(await file.arrayBuffer()))).toBe(true);
  expect((await example.client.download({ id }, { security: { token: "bob-secret" } })).status).toBe(404);
  expect((await example.client.upload({ form }, { security: { token: "wrong" } })).status).toBe(401);
});

test("a book is sent and taken as JSON or XML", async () => {
  await using example = await startExample("negotiation");
  const book = { title: "1984 & <after>", published: new Date("1949-06-08") };
  await example.client.set({ book }, { contentType: "application/xml" });
  const get = async (accept) => (await fetch(`${example.url}/featured`, { headers: { accept } })).text();
  expect(await get("*/*")).toBe('{"title":"1984 & <after>","published":"1949-06-08T00:00:00.000Z"}');
  expect(await get("application/xml")).toBe(
    "<book><title>1984 &amp; &lt;after&gt;</title><published>1949-06-08T00:00:00.000Z</published></book>",
  );
  expect((await example.client.get({}, { accept: "application/xml" })).value).toEqual(book);
});

test("orders are exported as CSV while they are read", async () => {
  await using example = await startExample("csv-export");
  const { value, headers } = await example.client.orders({ count: 2500 });
  const lines = (await new Response(value.csv).text()).trimEnd().split("\n");
  expect([lines.length, lines[0], lines.at(-1)]).toEqual([
    2501,
    "id,customer",
    '2500,"Ada ""the Countess"", London"',
  ]);
  expect(headers.get("content-type")).toBe("text/csv; charset=utf-8; header=present");

  const endless = (await example.client.orders({ count: 1e15 })).value.csv.getReader();
  expect(Buffer.from((await endless.read()).value).toString()).toMatch(/^id,customer\n/);
  await endless.cancel();
});

test("live events resume after the last one seen", async () => {
  await using example = await startExample("live-events");
  const publish = (text) => example.client.publish({ headline: { text } });
  const follow = async (input) => (await example.client.follow(input)).value[Symbol.asyncIterator]();

  const first = await follow({});
  await publish("one");
  const seen = await next(first);
  expect(seen).toEqual({ id: "1", data: { text: "one", at: expect.any(Date) } });
  await first.return();

  await publish("missed");
  const second = await follow({ after: Number(seen.id) });
  await publish("live");
  expect([await next(second), await next(second)]).toMatchObject([
    { data: { text: "missed" } },
    { data: { text: "live" } },
  ]);
  await second.return();
});

test("a chat room's members hear each other, and no other room", async () => {
  await using example = await startExample("chat");
  const join = async (room, name) => (await example.client.join({ room, name })).value;
  const [bob, eve] = [await join("lobby", "Bob"), await join("attic", "Eve")];
  const heard = bob[Symbol.asyncIterator]();
  expect(await next(heard)).toMatchObject({ from: "Bob", text: "(joined)" });
  await eve.send({ text: "psst" });
  eve.close();

  await using ada = runExample("chat/client.ts", example.url, "Ada");
  ada.child.stdin.write("Hello\n");
  expect([await next(heard), await next(heard)]).toMatchObject([
    { from: "Ada" },
    { from: "Ada", text: "Hello" },
  ]);
  await bob.send({ text: "Hi" });
  await ada.printed(/^Bob: Hi$/m);
  ada.child.stdin.end();
  expect(await ada.closed).toEqual([0, null]);

  await bob.send({ text: "Alone" });
  expect([await next(heard), await next(heard)]).toMatchObject([{ text: "Hi" }, { text: "Alone" }]);
  bob.close();
  example.child.kill();
  await example.closed;
  expect((await example.printed(/.*/s))[0]).not.toMatch(/"level":[45]0/);
});

test("a JWT is verified, and its scopes are held against the endpoint's", async () => {
  await using example = await startExample("jwt");
  const [, reader, admin] = await example.printed(/Bearer (\S+)".*Bearer (\S+)"/s);
  const as = (token) => ({ security: { token } });
  expect((await example.client.me({}, as(reader))).value).toEqual({ user: "bob" });
  expect((await example.client.purge({}, as(reader))).status).toBe(403);
  expect((await example.client.purge({}, as(admin))).status).toBe(204);
  const forged = [...admin.split(".").slice(0, 2), reader.split(".")[2]].join(".");
  expect((await example.client.purge({}, as(forged))).status).toBe(401);
});

test("endpoints in an existing app sit beside its routes, and get the user from its hook", async () => {
  await using example = await startExample("existing-app");
  const headers = { "x-session": "secret" };
  const client: any = createClient(example.api, { baseUrl: `${example.url}/api`, headers });
  await client.add({ note: { text: "Hello" } });
  expect((await client.list()).value).toEqual([{ text: "Hello", author: "Ada" }]);
  expect(await (await fetch(`${example.url}/hello`, { headers })).text()).toBe("Hello, Ada");
  expect(await (await fetch(`${example.url}/api/notes`)).json()).toEqual({ error: "sign in first" });
});
