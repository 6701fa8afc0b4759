import { join } from "node:path";
import { root, run } from "./run.js";

const DIAGNOSTIC = /^(?:(?<file>\S.*?)\((?<line>\d+),\d+\): )?error (?<message>TS\d+: .*(?:\n .*)*)/gm;

/** Runs TypeScript 7 on a tsconfig file in `folder`. Each error's `file` is relative to that folder. */
export async function tsc(folder, config = "tsconfig.json") {
  const args = [join(root, "node_modules/typescript/bin/tsc"), "-p", config, "--pretty", "false"];
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: folder });
  const errors = [...stdout.matchAll(DIAGNOSTIC)].map(({ groups }) => ({
    file: groups!.file ?? config,
    line: Number(groups!.line ?? 1),
    message: groups!.message,
  }));
  if (code !== 0 && errors.length === 0)
    throw new Error(`tsc ended with ${String(code)}\n${stdout}${stderr}`);
  return errors;
}

export const showError = ({ file, line, message }) => `${file}:${line}: ${message}`;
