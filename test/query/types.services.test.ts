import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run } from "../support/run.js";

test.each(["typescript-5", "typescript"])(
  "with %s, React's hooks keep the endpoints' types",
  async (compiler) => {
    const tsc = join(root, "node_modules", compiler, "bin/tsc");
    const { code, stdout } = await run(process.execPath, [tsc, "-p", "test/query/samples"], { cwd: root });
    expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
  },
);
