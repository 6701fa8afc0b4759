import { endpoint, json, verify } from "tapir-ts";
import { expect, test } from "vitest";
import * as z from "zod";
import { client, servers } from "./sides.js";

test("an API of 2,000 schemas that all reach each other starts and answers", () => {
  const make = (index: number, fields) =>
    index % 3 > 0 ? z.object(fields()) : z.lazy(() => z.object(fields()));
  const link = (to: number) => z.lazy(() => schemas[to % schemas.length]);
  const schemas: any[] = Array.from({ length: 2000 }, (_, index) =>
    make(index, () => ({
      at: z.date(),
      a: link(index + 1).optional(),
      b: z.union([z.int(), link(index * 7 + 3), link(index * 13 + 5)]).optional(),
    })),
  );
  const api = schemas.map((schema, index) =>
    endpoint
      .post(`/s${index}`)
      .in({ body: json(schema) })
      .out(json(schema)),
  );
  expect(verify(api)).toEqual([]);
  const at = new Date(0);
  const value = { at, a: { at, b: { at, b: 1 } } };
  for (const [, server] of servers) {
    const sent = JSON.parse(client.serializer(schemas[7])(value) as string);
    const answer = server.serializer(schemas[7])(server.decoder(schemas[7], "json")(sent));
    expect(client.decoder(schemas[7], "json")(JSON.parse(answer as string))).toEqual(value);
  }
});

test("a getter that makes a new schema at every level is a fault, not a hang", () => {
  const endless = () =>
    z.object({
      get next() {
        return endless().optional();
      },
    });
  expect(verify(endpoint.get("/").out(json(endless())))).toMatchObject([
    { message: expect.stringContaining("makes a new schema at every level") },
  ]);
});
