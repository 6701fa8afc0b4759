import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { type Command, messageOf, print } from "./command.js";
import { table } from "./table.js";

type Commands = Readonly<Record<string, () => Promise<Command>>>;

/** Runs a command line and gives its exit status. */
export async function run(commands: Commands, args: readonly string[]): Promise<number> {
  try {
    return await dispatch(commands, args);
  } catch (error) {
    process.stderr.write(
      `tapir-ts: ${messageOf(error)
        .trim()
        .replace(/\s*[\r\n]\s*/g, " ")}\n`,
    );
    return 2;
  }
}

async function dispatch(commands: Commands, [name, ...args]: readonly string[]): Promise<number> {
  if (name === "--help" || name === "-h" || name === "help") return show(await overview(commands));
  if (name === "--version") return show([createRequire(import.meta.url)("../../package.json").version]);
  const command = name !== undefined && Object.hasOwn(commands, name) ? await commands[name]?.() : undefined;
  if (name === undefined || !command) {
    const fault = name === undefined ? "Name a command" : `There is no command "${name}"`;
    throw new Error(`${fault}. The commands are ${Object.keys(commands).join(", ")}; see tapir-ts --help.`);
  }
  if (args.includes("--help") || args.includes("-h")) return show(help(name, command));
  const { operands, flags, lists } = parse(name, command, args);
  return command.run(operands, flags, lists);
}

function parse(name: string, command: Command, args: string[]) {
  const misuse = (fault: string) => new Error(`${fault}. See tapir-ts ${name} --help.`);
  const options = Object.fromEntries(
    Object.entries(command.flags).map(([flag, { value, repeats = false }]) => [
      flag,
      { type: value ? "string" : "boolean", multiple: repeats } as const,
    ]),
  );
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // After its first sentence, Node explains quoting.
    throw misuse(messageOf(error).replace(/\.(\s.*)?$/s, ""));
  }
  if (parsed.positionals.length !== command.operands.length)
    throw misuse(`Expected ${usageOf(name, command)}`);
  const flags: Record<string, string> = {};
  const lists: Record<string, string[]> = {};
  for (const [flag, value] of Object.entries(parsed.values)) {
    if (Array.isArray(value)) lists[flag] = value.map(String);
    else flags[flag] = typeof value === "string" ? value : "";
  }
  return { operands: parsed.positionals, flags, lists };
}

function show(lines: string[]): number {
  print(lines);
  return 0;
}

const usageOf = (name: string, { operands }: Command) =>
  [name, ...operands.map((operand) => `<${operand}>`)].join(" ");

const overview = async (commands: Commands): Promise<string[]> => [
  "Usage: tapir-ts <command> [options]",
  "",
  ...table(
    await Promise.all(
      Object.entries(commands).map(async ([name, load]) => {
        const command = await load();
        return [usageOf(name, command), command.summary];
      }),
    ),
    "  ",
  ),
  "",
  "A module is a TypeScript or JavaScript file that exports an API.",
  "Exit status: 0 if all is well, 1 if a check fails, 2 for bad input.",
  "For a command's options: tapir-ts <command> --help",
];

const help = (name: string, command: Command): string[] => [
  `Usage: tapir-ts ${usageOf(name, command)} [options]`,
  "",
  command.summary,
  "",
  ...table(
    Object.entries(command.flags).map(([flag, { value, description }]) => [
      value ? `--${flag} <${value}>` : `--${flag}`,
      description,
    ]),
    "  ",
  ),
];
