import { socketOf } from "../../endpoint/definition.js";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import type { Logger } from "../../endpoint/shared/context.js";
import type { Endpoints } from "../../endpoint/shared/implemented.js";
import type { Platform } from "../pipeline/platform.js";
import { checkPrefix } from "../pipeline/prefix.js";
import {
  checkSetup,
  logWarnings,
  type PipelineOptions,
  type ServedEntry,
  type Setup,
} from "../pipeline/setup.js";
import { type LoggerOptions, loggerOf } from "./logger.js";

/** What `toNodeHandler` and `toFetchHandler` can be given. */
export interface HandlerOptions extends PipelineOptions {
  /** Goes before every path, such as "/api". */
  readonly prefix?: string | undefined;
  /** A logger such as pino's, the options of the built-in one, or false for no log. */
  readonly logger?: Logger | LoggerOptions | boolean | undefined;
}

export function checkHandler(
  caller: string,
  endpoints: Endpoints,
  options: HandlerOptions,
  platform: Platform,
): { setup: Setup; prefix: string; logger: Logger } {
  checkOptionNames(caller, options, {
    prefix: true,
    interceptors: true,
    limits: true,
    onRefusal: true,
    logger: true,
  });
  const setup = checkSetup(endpoints, options, platform);
  for (const entry of setup.entries) checkPortable(entry, caller);
  const logger = loggerOf(options.logger);
  logWarnings(setup, logger);
  return { setup, prefix: checkPrefix(options.prefix), logger };
}

function checkPortable({ endpoint, served }: ServedEntry, caller: string): void {
  const need = socketOf(endpoint.definition)
    ? "is a WebSocket"
    : // They may hold a rate limit or a check, which must not go missing without a word.
      served.routeOptions && "has options for Fastify";
  if (!need) return;
  throw new TapirError(
    "INVALID_OPTION",
    `${endpoint.show()} ${need}, which ${caller} can't serve. Serve it with serve() or toFastify(), from "tapir-ts/server".`,
  );
}
