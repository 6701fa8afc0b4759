import { expect, test } from "vitest";
import { fuzz, senderOf } from "./fuzz.js";
import { TARGETS } from "./targets.js";

test.each(TARGETS)("mutated $name give a value or a refusal", async (target) => {
  const send = senderOf(target);
  for (const text of target.valid) expect([text, await send(text)]).toEqual([text, "value"]);
  const { value, refusal } = await fuzz(target, 1, (sent) => sent < 400);
  expect(Math.min(value, refusal)).toBeGreaterThan(10);
});

test("any other outcome is reported with its input", async () => {
  const send = senderOf(TARGETS[0]!, () => Promise.reject(new Error("planted")));
  await expect(send("n=1")).rejects.toMatchObject({
    message: 'queries: status 500 for "n=1"',
    cause: { message: "planted" },
  });
});
