import { AsyncLocalStorage } from "node:async_hooks";
import type { Decompress, Platform } from "../../pipeline/platform.js";
import { zlibCodings } from "../zlib.js";
import { inflate } from "./inflate.js";

const nextTurn = () => new Promise<void>((resolve) => setTimeout(resolve));

// A Worker has it under `nodejs_compat`. Only it can read brotli.
const zlib = globalThis.process?.getBuiltinModule?.("node:zlib");

/** A runtime with no disk and few of Node's modules, such as a Worker. */
export const platform: Platform = {
  // Uploads are held in memory, of which a Worker has 128 MB for all its requests.
  limits: { uploadBytes: 16 * 1_048_576 },
  codings: zlib
    ? zlibCodings(zlib)
    : new Map<string, Decompress>([
        ["gzip", (chunks) => inflate("gzip", chunks, nextTurn)],
        ["deflate", (chunks) => inflate("deflate", chunks, nextTurn)],
      ]),
  keepContext: () => AsyncLocalStorage.snapshot(),
  nextTurn,
};
