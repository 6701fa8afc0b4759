import { expect, test } from "vitest";
import { BUNDLES, bundle } from "../../bench/bundle-size.mjs";

// The goal is 15,000 bytes, and docs/performance.md says what stands in its way. These keep the gap from growing.
test.each([
  ["a JSON API and its client", 24_500],
  ["every export", 32_500],
])("the browser bundle of %s is at most %i bytes, minified and gzipped", async (name, ceiling) => {
  expect((await bundle(BUNDLES[name])).gzipped).toBeLessThanOrEqual(ceiling);
});
