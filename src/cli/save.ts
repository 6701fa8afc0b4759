import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "./command.js";

/** Writes a file, and makes its folder if there is none. */
export async function save(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (cause) {
    throw new Error(`${path}: it can't be written: ${messageOf(cause)}`, { cause });
  }
}
