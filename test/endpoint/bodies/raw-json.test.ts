import { gzipSync } from "node:zlib";
import { endpoint, json, ok, verify } from "tapir-ts";
import { toOpenApi } from "tapir-ts/openapi";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { served, typed } from "../served.js";

const Event = z.object({ at: z.date() });
const hook = (part) => endpoint.post("/hook").in({ event: part });
const SENT = '\ufeff{ "at" : "1970-01-01",\r\n "undeclared": 1.0 }';

describe.each(WAYS)("raw JSON under %s", (way) => {
  test("gives the logic the value and the very bytes, with no content coding", async () => {
    await using server = await served(hook(json(Event, { raw: true })), () => ok(), { way });
    await server.post("/hook", typed("application/json", SENT));
    await server.post("/hook", typed("application/json", gzipSync(SENT), { "content-encoding": "gzip" }));
    const event = { value: { at: new Date(0) }, bytes: new TextEncoder().encode(SENT) };
    expect(server.inputs).toEqual([{ event }, { event }]);
  });

  test("is sent by the client as a plain value, and may be optional", async () => {
    await using server = await served(hook(json(Event.optional(), { raw: true })), () => ok(), { way });
    await server.call({ event: { at: new Date(0) } });
    await server.call({});
    expect(server.inputs.map(({ event }) => [event.value, event.bytes.length])).toEqual([
      [{ at: new Date(0) }, 33],
      [undefined, 0],
    ]);
  });
});

test("raw JSON has the document of plain JSON", () => {
  const documentOf = (part) => toOpenApi({ hook: hook(part) }, { title: "Hooks", version: "1" });
  expect(documentOf(json(Event, { raw: true }))).toEqual(documentOf(json(Event)));
});

test("raw JSON as an output is a fault", () => {
  expect(verify(endpoint.get("/it").out(json(Event, { raw: true })))).toMatchObject([
    { message: expect.stringContaining("only an input") },
  ]);
});
