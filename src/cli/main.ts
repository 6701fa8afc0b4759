#!/usr/bin/env node
import { diff } from "./diff.js";
import { importCommand } from "./import.js";
import { mock } from "./mock.js";
import { monitoring } from "./monitoring.js";
import { openapi } from "./openapi.js";
import { routes } from "./routes.js";
import { run } from "./run.js";

const COMMANDS = {
  openapi,
  import: importCommand,
  diff,
  routes,
  mock,
  monitoring,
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
