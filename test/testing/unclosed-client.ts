import { endpoint, json, ndjson, ok } from "tapir-ts";
import { unwrap } from "tapir-ts/client";
import { implement } from "tapir-ts/server";
import { testClient } from "tapir-ts/testing";
import * as z from "zod";

// Leaves an idle connection and an open stream behind.

const api = {
  one: endpoint.get("/one").out(json(z.int())),
  events: endpoint.get("/events").out(ndjson(z.object({ data: z.int() }))),
};

async function* events() {
  yield { data: 1 };
  await new Promise(() => {});
}

const client = testClient(api, implement(api, { one: () => ok(1), events: () => ok(events()) }));
const event = await unwrap(await client.events())
  [Symbol.asyncIterator]()
  .next();
console.log(`${unwrap(await client.one())} ${event.value.data}`);
