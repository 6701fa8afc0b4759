import { describe, expect, test } from "vitest";
import * as z from "zod";
import * as old from "zod-4.4";
import { client, servers } from "./sides.js";

// A schema from another package may come from that package's own copy of zod.

const limit = old.int().default(20);

describe.each(servers)("%s codecs", (_, server) => {
  test.each<[string, any]>([
    ["an old object", old.object({ limit })],
    ["a new object", z.object({ limit: limit as any })],
    ["a prefault", old.object({ limit: old.int().prefault(20) })],
    ["a partial object", old.object({ limit }).partial()],
    ["a nullable", z.object({ limit: limit.nullable() as any })],
    ["an old optional in a new object", z.object({ limit: limit.optional() as any })],
    ["a new optional", z.object({ limit: limit as any }).partial()],
    ["a new default in an old object", old.object({ limit: z.int().default(20) as any })],
  ])("a default is filled in under %s", async (_, schema) => {
    expect(server.decoder(schema, "json")({})).toEqual({ limit: 20 });
    expect(server.decoder(schema, "form")({})).toEqual({ limit: 20 });
    expect(server.serializer(schema)({})).toBe('{"limit":20}');
    expect(client.serializer(schema)({})).toBe("{}");
    expect(client.decoder(schema, "json")({})).toEqual({ limit: 20 });
  });

  test.each<any>([limit, limit.optional()])("a parameter's default is filled in (%#)", (schema) => {
    expect(server.decoder(schema, "text")(undefined)).toBe(20);
    expect(server.encoder(schema, "text")(undefined)).toBe(20);
  });

  test("dates, lists and unions travel", () => {
    const schema: any = old.object({ days: old.array(old.date().or(old.int())).max(2) });
    const value = { days: [new Date(0), 1] };
    expect(server.decoder(schema, "json")(JSON.parse(client.serializer(schema)(value) as string))).toEqual(
      value,
    );
    expect(() => server.decoder(schema, "json")({ days: [1, 2, 3] })).toThrow("Too big");
  });
});
