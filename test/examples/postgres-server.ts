import { chownSync, existsSync, mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { freePort } from "../support/free-ports.js";
import { findProgram } from "../support/programs.js";
import { outputOf } from "../support/run.js";
import { startService } from "../support/service.js";

// Debian keeps the server's programs off the PATH, in a folder for each version.
const DEBIAN = "/usr/lib/postgresql";
const newest = existsSync(DEBIAN) ? Math.max(...readdirSync(DEBIAN).map(Number)) : undefined;
const find = (name) => {
  const path = join(DEBIAN, String(newest), "bin", name);
  return existsSync(path) ? path : findProgram(name);
};

export const postgresPath = find("postgres");

/** Postgres refuses to run as root, so root runs it as nobody. */
const account = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** An empty Postgres on a free loopback port, in a folder of its own. */
export async function startPostgres() {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "tapir-postgres-")), await freePort()];
  if (account) chownSync(folder, account.uid, account.gid);
  const options = { cwd: folder, ...account };
  await outputOf(
    find("initdb"),
    ["-D", folder, "-U", "shop", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
    options,
  );
  const url = `postgres://shop@127.0.0.1:${port}/postgres`;
  const args = ["-D", folder, "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F"];
  const stop = await startService(postgresPath, args, {
    ...options,
    folder,
    // A fast shutdown, which doesn't wait for clients.
    signal: "SIGINT",
    async ready() {
      const client = new pg.Client(url);
      await client.connect();
      await client.end();
    },
  });
  return { url, stop, [Symbol.asyncDispose]: stop };
}
