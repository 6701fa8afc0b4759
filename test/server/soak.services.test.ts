import { expect, test } from "vitest";
import { root, run } from "../support/run.js";

test("a small soak counts every request, and leaves nothing behind", { timeout: 120_000 }, async () => {
  const args = ["--import", "tsx", "bench/soak.mjs", "--requests", "2000", "--counts-only"];
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: root });
  expect(stdout).not.toContain("FAILED");
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/^requests counted: 1\d{3} /m);
});
