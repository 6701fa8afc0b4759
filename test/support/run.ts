import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program to its end. A failure is an exit code to assert on, and not an exception. */
export function run(program, args, options = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(program, args, { maxBuffer: 64 * 2 ** 20, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout: `${stdout}`, stderr: `${stderr}` }),
    );
  });
}

/** Runs a program that has to succeed, and gives what it printed. */
export async function outputOf(program, args, options = {}) {
  const { code, stdout, stderr } = await run(program, args, options);
  if (code !== 0)
    throw new Error(`${program} ${args.join(" ")} ended with ${String(code)}\n${stdout}${stderr}`);
  return stdout;
}
