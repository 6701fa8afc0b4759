/** An option, written `--name`. */
export interface Flag {
  readonly description: string;
  /** What the help calls its value. Without one, it is a switch. */
  readonly value?: string;
  /** Whether it may be given several times. Its values are then in the lists, and not in the flags. */
  readonly repeats?: boolean;
}

/** The options that were given, by name. A switch has the empty string. */
export type Flags = Readonly<Record<string, string | undefined>>;

/** The values of the options that repeat, by name. */
export type Lists = Readonly<Record<string, readonly string[] | undefined>>;

/** A subcommand. */
export interface Command {
  readonly summary: string;
  /** The names of its arguments, all of which must be given. */
  readonly operands: readonly string[];
  readonly flags: Readonly<Record<string, Flag>>;
  /** Gives the exit status, and the process then ends. Whatever it throws is told in one line, with status 2. */
  run(operands: readonly string[], flags: Flags, lists: Lists): Promise<number>;
}

export const print = (lines: readonly string[]): void =>
  void process.stdout.write(lines.map((line) => `${line}\n`).join(""));

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
