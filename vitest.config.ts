import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

// Tests and examples import the public entry points by name and get the source.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(String(file), import.meta.url)),
}));

// These run compilers, bundlers and npm. They are slow, so CI runs them on one version of Node only.
const TOOLING = ["test/package/**/*.test.ts", "test/project/**/*.test.ts", "test/types/**/*.test.ts"];

export default defineConfig({
  resolve: { alias },
  // Node 20 has no `await using`.
  oxc: { target: "node20" },
  test: {
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: "runtime", include: ["test/**/*.test.ts"], exclude: TOOLING, testTimeout: 30_000 },
      },
      { extends: true, test: { name: "tooling", include: TOOLING, testTimeout: 300_000 } },
    ],
  },
});
