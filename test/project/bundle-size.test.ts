import { expect, test } from "vitest";
import { BUNDLES, bundle } from "../../bench/bundle-size.mjs";

const sizeOf = async (name) => (await bundle(BUNDLES[name])).gzipped;

// The goal is 18,000 bytes, and docs/performance.md says what stands in its way. These keep the gap from growing.
test.each([
  ["a JSON API and its client", 25_400],
  ["every export", 44_700],
])("the browser bundle of %s is at most %i bytes, minified and gzipped", async (name, ceiling) => {
  expect(await sizeOf(name)).toBeLessThanOrEqual(ceiling);
});

test("the options for TanStack Query add at most 2,000 bytes", async () => {
  const added =
    (await sizeOf("the same with TanStack Query's options")) - (await sizeOf("a JSON API and its client"));
  expect(added).toBeLessThanOrEqual(2000);
});

test("a bundle that doesn't import tapir-ts/query holds nothing of it", async () => {
  const { inputs } = (await bundle(BUNDLES["every export"])).metafile;
  expect(JSON.stringify(inputs)).not.toMatch(/src\/query|@tanstack/);
});
