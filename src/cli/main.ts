#!/usr/bin/env node
import { run } from "./run.js";

// Each command loads only what it needs.
const COMMANDS = {
  openapi: async () => (await import("./openapi.js")).openapi,
  diff: async () => (await import("./diff.js")).diff,
  routes: async () => (await import("./routes.js")).routes,
  mock: async () => (await import("./mock.js")).mock,
  import: async () => (await import("./import.js")).importCommand,
  monitoring: async () => (await import("./monitoring.js")).monitoring,
};

// A reader such as `head` may stop early, which is no failure of ours.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const status = await run(COMMANDS, process.argv.slice(2));

// A loaded module may have left a timer or a connection open, so the process is ended once all is written.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((written) => stream.write("", written))),
);
process.exit(status);
