import Negotiator from "negotiator";
import * as z from "zod";
import { bytes } from "../../endpoint/bodies/bytes.js";
import { endpoint } from "../../endpoint/builder.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { header } from "../../endpoint/parts/header.js";
import type { Logger } from "../../endpoint/shared/context.js";
import { builtIn, type Implemented } from "../../endpoint/shared/implemented.js";
import { OPERATIONAL } from "../../endpoint/shared/operational.js";
import { ok } from "../../endpoint/shared/result.js";

/** What the back ends that Prometheus scrapes take. */
export interface ExpositionOptions {
  /** What the metrics' names begin with, before an underscore. The default is "tapir", and "" is none. */
  readonly namespace?: string | undefined;
  /** Where `endpoint` is served. The default is "/metrics". */
  readonly path?: string | undefined;
}

export const PLAIN_TEXT = "text/plain; version=0.0.4; charset=utf-8";
export const OPEN_METRICS = "application/openmetrics-text; version=1.0.0; charset=utf-8";
export type Format = typeof PLAIN_TEXT | typeof OPEN_METRICS;

/** The endpoint that scrapers call. `formats` are in the server's order of preference. */
export function scrapeEndpoint(
  { path = "/metrics" }: ExpositionOptions,
  formats: readonly Format[],
  render: (format: Format, log: Logger) => string | Promise<string>,
): Implemented<AnyEndpoint> {
  const described = endpoint
    .get(path)
    // Declared as any type, so that no Accept header is refused with 406.
    .out({
      format: header("content-type", z.string()),
      vary: header(z.string()),
      body: bytes({ mediaType: "*/*" }),
    })
    .hidden()
    .attribute(OPERATIONAL, true);
  return builtIn(described, async (_input, { request, log }) => {
    const format = formatFor(String(request.headers.accept ?? "*/*"), formats);
    return ok({ format, vary: "Accept", body: new TextEncoder().encode(await render(format, log)) });
  });
}

/**
 * The version that a scraper asks for doesn't matter, since each version's parser reads what we write. One that
 * accepts neither format is most likely to read plain text.
 */
function formatFor(accept: string, formats: readonly Format[]): Format {
  const withoutVersions = accept.replace(/;(?!\s*q=)[^;,]*/gi, "");
  const accepted = new Negotiator({ headers: { accept: withoutVersions } }).mediaTypes([...formats]);
  // OpenMetrics renames some counters. Prometheus prefers it, but shouldn't get it unless it is turned on.
  if (formats[0] === PLAIN_TEXT && accepted.includes(PLAIN_TEXT)) return PLAIN_TEXT;
  return accepted[0] === OPEN_METRICS ? OPEN_METRICS : PLAIN_TEXT;
}
