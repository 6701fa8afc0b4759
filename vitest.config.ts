import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

// Tests and examples import the public entry points by name and get the source.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(String(file), import.meta.url)),
}));

// `npm test` runs "runtime" and "static". The others start compilers, runtimes, services or npm, and are slow.
const APART = {
  static: "test/project/**/*.test.ts",
  types: "test/types/**/*.test.ts",
  package: "test/package/**/*.test.ts",
  hosts: "test/**/*.hosts.test.ts",
  documents: "test/**/*.documents.test.ts",
  services: "test/**/*.services.test.ts",
};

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
        exclude: Object.values(APART),
        testTimeout: 30_000,
      },
      ...Object.entries(APART).map(([name, files]) => ({
        name,
        include: [files],
        testTimeout: 300_000,
        ...(name === "package" && { globalSetup: "test/package/pack.ts" }),
      })),
    ].map((test) => ({ extends: true, test })),
  },
});
