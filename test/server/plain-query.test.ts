import fc from "fast-check";
import { expect, test } from "vitest";
import * as z from "zod";
import { Fields } from "../../src/endpoint/wire/fields.js";
import { plainValueOf } from "../../src/server/pipeline/request/plain-query.js";

const textOf = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 });

test("where the short way through a query answers, it answers as the long way does", () => {
  const seen = { found: 0, absent: 0, unsure: 0 };
  const queries = fc.oneof(textOf("a", "b", "&", "=", "&a=", "?"), textOf("a", "&a=", "%61", "+", "%", "[]"));
  fc.assert(
    fc.property(
      queries,
      fc.constantFrom("a", "ab", "", "a="),
      fc.constantFrom(2, 1000),
      (query, name, limit) => {
        const value = plainValueOf(`/a=1&a?${query}`, name, limit);
        seen[value === null ? "unsure" : value === undefined ? "absent" : "found"]++;
        if (value === null) return;
        const wanted = {
          name,
          schema: z.array(z.string()),
          style: "form",
          explode: true,
          beside: [],
        } as const;
        expect(value).toBe(new Fields(query, limit).read(wanted, 128));
      },
    ),
    { seed: 1, numRuns: 10_000 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(200);
});
