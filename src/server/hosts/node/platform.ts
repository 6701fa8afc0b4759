import { AsyncResource } from "node:async_hooks";
import { openAsBlob } from "node:fs";
import { open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import * as zlib from "node:zlib";
import type { Platform, TemporaryFile } from "../../pipeline/platform.js";
import { zlibCodings } from "../zlib.js";

/** Node, and Bun and Deno, which have its modules. */
export const platform: Platform = {
  limits: {},
  codings: zlibCodings(zlib),
  createFile,
  keepContext() {
    const scope = new AsyncResource("tapir-ts:body");
    return (work) => scope.runInAsyncScope(work);
  },
  nextTurn: () => nextTurn(),
};

async function createFile(): Promise<TemporaryFile> {
  const path = join(tmpdir(), `tapir-upload-${crypto.randomUUID()}`);
  const handle = await open(path, "wx", 0o600);
  return {
    write: (bytes) => handle.writeFile(bytes),
    close: () => handle.close(),
    // Node's types have a Blob of their own.
    blob: () => openAsBlob(path) as Promise<Blob>,
    remove: () => rm(path, { force: true }),
  };
}
