import { expect, test } from "vitest";
import { root } from "../support/run.js";
import { showError, tsc } from "../support/tsc.js";

test("prometheusMetrics takes a registry of either package, and gives its type back", async () => {
  const errors = await tsc(root, "test/observability/prometheus/tsconfig.types.json");
  expect(errors.map(showError)).toEqual([]);
});
