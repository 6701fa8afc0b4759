import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

// Tests and examples import the public entry points by name and get the source.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(String(file), import.meta.url)),
}));

// These run compilers and npm. They are slow, so CI runs only the "runtime" project on each version of Node.
const STATIC = ["test/project/**/*.test.ts", "test/types/**/*.test.ts"];
const PACKAGE = ["test/package/**/*.test.ts"];

export default defineConfig({
  resolve: { alias },
  // Node 20 has no `await using`.
  oxc: { target: "node20" },
  test: {
    hookTimeout: 120_000,
    // Most tests wait on sockets and timers, so more workers than cores still pay.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    projects: [
      {
        name: "runtime",
        include: ["test/**/*.test.ts"],
        exclude: [...STATIC, ...PACKAGE],
        testTimeout: 30_000,
      },
      { name: "static", include: STATIC, testTimeout: 300_000 },
      { name: "package", include: PACKAGE, testTimeout: 300_000, globalSetup: "test/package/pack.ts" },
    ].map((test) => ({ extends: true, test })),
  },
});
