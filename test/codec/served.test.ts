import express from "express";
import { endpoint, form, header, int64, json, multipart, ndjson, ok, query, sse, webSocket } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import { toNodeHandler } from "tapir-ts/node";
import { handle, implement } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { listen, start, WAYS } from "../support/server.js";

const ID = 9007199254740993n;
const Post = z.object({ id: int64() });
const Fields = z.object({ id: int64(), post: Post, posts: z.array(Post) });
const fields = { id: ID, post: { id: ID + 2n }, posts: [{ id: ID + 4n }] };

const echo = (path, part) => endpoint.post(path).in({ body: part }).out(json(Fields));

const api = {
  get: endpoint
    .get("/posts/{id}", { id: int64() })
    .in({ after: query(int64()), seen: header("x-seen", z.array(int64())) })
    .out(json(z.array(int64()))),
  json: echo("/json", json(Fields)),
  form: echo("/form", form(Fields)),
  brackets: echo("/brackets", form(Fields, { style: "deepObject" })),
  multipart: echo("/multipart", multipart(Fields)),
  lines: endpoint
    .post("/lines")
    .in({ body: ndjson(Post) })
    .out(ndjson(Post)),
  events: endpoint.get("/events").out(sse(Post)),
};

async function listOf<T>(items: AsyncIterable<T>) {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}

const back = ({ body }) => ok(body);
const served = implement(api, {
  get: ({ id, after, seen }) => ok([id, after, ...seen]),
  json: back,
  form: back,
  brackets: back,
  multipart: back,
  lines: async ({ body }) => ok(await listOf(body)),
  events: () => ok([{ data: { id: ID } }]),
});

describe.each(WAYS)("under %s", (way) => {
  test("an int64 is a JSON number with all its digits", async () => {
    await using server = await start(served, { way });
    const body = `{"id":${ID},"post":{"id":-${ID}},"posts":[{"id":1}]}`;
    const headers = { "content-type": "application/json" };
    expect(await server.post("/json", { headers, body })).toMatchObject({ status: 200, text: body });
  });

  test("the client gets an int64 back from every kind of part", async () => {
    await using server = await start(served, { way });
    const client = createClient(api, { baseUrl: server.url });
    expect(unwrap(await client.get({ id: ID, after: -ID, seen: [ID, 1n] }))).toEqual([ID, -ID, ID, 1n]);
    for (const name of ["json", "form", "brackets", "multipart"])
      expect([name, unwrap(await client[name]({ body: fields }))]).toEqual([name, fields]);
    expect(await listOf(unwrap(await client.lines({ body: [{ id: ID }] })))).toEqual([{ id: ID }]);
    expect(await listOf(unwrap(await client.events()))).toMatchObject([{ data: { id: ID } }]);
  });

  test("a union of lookalikes is served with a warning, and the client refuses what would be misread", async () => {
    const Place = z.union([z.int(), z.string().length(5)]);
    const find = endpoint
      .get("/shops")
      .in({ near: query(Place) })
      .out(json(Place));
    await using server = await start(
      handle(find, ({ near }) => ok(near)),
      { way },
    );
    const client = createClient({ find }, { baseUrl: server.url });
    expect([unwrap(await client.find({ near: 12 })), unwrap(await client.find({ near: "EC1A1" }))]).toEqual([
      12,
      "EC1A1",
    ]);
    await expect(client.find({ near: "01234" })).rejects.toThrow("would read this as a different value");
    expect(server.logs.filter(({ level }) => level === 40).map(({ msg }) => msg)).toEqual([
      expect.stringContaining('GET /shops "near" has a union whose options look alike on the wire'),
    ]);
  });
});

test("an int64 keeps its digits on a WebSocket", async () => {
  const next = endpoint.get("/next").out(webSocket({ client: int64(), server: int64() }));
  await using server = await start(
    handle(next, () =>
      ok(async function* (ids) {
        for await (const id of ids) yield id + 2n;
      }),
    ),
  );
  const socket = unwrap(await createClient({ next }, { baseUrl: server.url }).next());
  await socket.send(ID);
  expect((await socket[Symbol.asyncIterator]().next()).value).toBe(ID + 2n);
  socket.close();
});

test("an int64 that express.json() has rounded never reaches the logic", async () => {
  const logs: string[] = [];
  const logger = { stream: { write: (line) => logs.push(line) } };
  await using server = await listen(express().use(express.json(), toNodeHandler(served, { logger })));
  const body = `{"id":${ID},"post":{"id":1},"posts":[]}`;
  const { status } = await server.send("POST", "/json", {
    headers: { "content-type": "application/json" },
    body,
  });
  expect([status, logs]).toEqual([500, [expect.stringContaining("express.json()")]]);
});

test("a refusal of a record with a long key stays within a few kB", async () => {
  const put = endpoint.post("/counts").in({ counts: json(z.record(z.string(), z.array(z.int()))) });
  await using server = await start(handle(put, () => ok()));
  const { status, bytes, body } = await server.post("/counts", {
    json: { ["k".repeat(100_000)]: Array(50).fill("") },
  });
  expect([status, body.errors.length, bytes.length < 5000]).toEqual([400, 20, true]);
});
