import { expect, test } from "vitest";
import { countInstantiations } from "../../bench/type-cost.mjs";

test("500 endpoints cost at most 2 times their schemas' types, and 2,000 no more for each", async () => {
  const [old, small, large] = await countInstantiations(
    [
      [5.9, 500],
      [7, 500],
      [7, 2000],
    ],
    ["zod", "ours"],
  );
  expect(old.ours / old.zod).toBeLessThanOrEqual(2);
  expect(small.ours / small.zod).toBeLessThanOrEqual(2);
  expect(large.ours / 2000).toBeLessThanOrEqual(small.ours / 500);
});
