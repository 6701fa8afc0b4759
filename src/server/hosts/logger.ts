import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Logger } from "../../endpoint/shared/context.js";

const LEVELS = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60, silent: Infinity };

/** For the built-in logger, which writes a line of JSON in pino's format. */
export interface LoggerOptions {
  /** "info" by default. */
  readonly level?: keyof typeof LEVELS | undefined;
  /** The console by default. */
  readonly stream?: { write(line: string): unknown } | undefined;
}

const CONSOLE = { write: (line: string) => console.log(line.trimEnd()) };

export function loggerOf(given: Logger | LoggerOptions | boolean = true): Logger {
  if (typeof given === "boolean") return jsonLogger(given ? LEVELS.info : LEVELS.silent, CONSOLE, {});
  if ("child" in Object(given)) return given as Logger;
  const options = given as LoggerOptions;
  checkOptionNames("logger, unless it is one like pino's, with child(),", options, {
    level: true,
    stream: true,
  });
  const { level = "info", stream = CONSOLE } = options;
  if (Object.hasOwn(LEVELS, level)) return jsonLogger(LEVELS[level], stream, {});
  throw new TapirError("INVALID_OPTION", `logger.level must be one of ${Object.keys(LEVELS).join(", ")}.`);
}

function jsonLogger(least: number, stream: NonNullable<LoggerOptions["stream"]>, bound: object): Logger {
  const at =
    (level: number) =>
    (first: unknown, ...others: unknown[]) => {
      if (level < least) return;
      const error = first instanceof Error ? first : undefined;
      const fields = typeof first === "object" ? (error ? { err: error } : first) : undefined;
      const [message = error?.message, ...values] = fields === undefined ? [first, ...others] : others;
      const msg = typeof message === "string" ? interpolate(message, values) : message;
      stream.write(`${stringify({ level, time: Date.now(), ...bound, ...fields, msg })}\n`);
    };
  return {
    trace: at(LEVELS.trace),
    debug: at(LEVELS.debug),
    info: at(LEVELS.info),
    warn: at(LEVELS.warn),
    error: at(LEVELS.error),
    fatal: at(LEVELS.fatal),
    child: (fields) => jsonLogger(least, stream, { ...bound, ...fields }),
  };
}

function interpolate(message: string, values: unknown[]): string {
  return message.replace(/%[sdjoO]/g, (mark) => {
    if (values.length === 0) return mark;
    const value = values.shift();
    return typeof value === "string" ? value : stringify(value);
  });
}

/** Logging must not throw, whatever it is given. */
function stringify(root: unknown): string {
  const ancestors: { given: object; written: object }[] = [];
  function replace(this: unknown, _key: string, given: unknown): unknown {
    if (typeof given === "bigint") return String(given);
    if (typeof given !== "object" || given === null) return given;
    while (ancestors.length > 0 && ancestors.at(-1)?.written !== this) ancestors.pop();
    if (ancestors.some((each) => each.given === given)) return "[Circular]";
    const written = given instanceof Error ? fieldsOf(given) : given;
    ancestors.push({ given, written });
    return written;
  }
  try {
    return JSON.stringify(root, replace);
  } catch (error) {
    return JSON.stringify({ level: LEVELS.error, msg: `A line could not be logged: ${String(error)}` });
  }
}

function fieldsOf(error: Error): object {
  const { name, message, stack, cause } = error;
  return Object.assign({ type: name, message, stack, cause }, error);
}
