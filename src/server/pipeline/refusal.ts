import type { Exchange, ServerResponse } from "../../endpoint/shared/interceptor.js";
import {
  type InputError,
  PROBLEM_MEDIA_TYPE,
  type Problem,
  REFUSAL_TYPE_PREFIX,
  REFUSALS,
  type RefusalCode,
} from "../../endpoint/shared/problem.js";
import type { MessageMismatch } from "../../endpoint/wire/slots.js";

/** The server's own answer to a request that it won't serve. It is thrown from wherever that turns out. */
export class Refusal extends Error {
  readonly problem: Problem;
  readonly headers: Readonly<Record<string, string>>;

  constructor(
    code: RefusalCode,
    detail?: string,
    extra: { errors?: readonly InputError[]; headers?: Record<string, string> } = {},
  ) {
    const [status, title] = REFUSALS[code];
    const { errors, headers = {} } = extra;
    super(detail ?? title);
    this.problem = {
      type: REFUSAL_TYPE_PREFIX + code,
      title,
      status,
      ...(detail && { detail }),
      ...(errors && { errors }),
    };
    this.headers = headers;
  }
}

const CODES = {
  invalid: "invalid-input",
  "too-large": "too-large",
  unsupported: "unsupported-media-type",
} as const;

export function refusalOf({ kind, errors, message }: MessageMismatch): Refusal {
  return kind === "invalid"
    ? new Refusal(CODES[kind], message, { errors })
    : new Refusal(CODES[kind], errors[0]?.message);
}

/**
 * Gives a refusal a format of your own, or undefined to keep the usual one. A `body` that is neither
 * text nor bytes is sent as JSON. Headers that the status needs, such as `Allow`, are kept.
 */
export type OnRefusal = (
  problem: Problem,
  exchange: Pick<Exchange, "request" | "endpoint">,
) =>
  | { readonly status?: number; readonly headers?: Readonly<Record<string, string>>; readonly body: unknown }
  | undefined;

export function renderRefusal(
  { problem, headers }: Refusal,
  exchange: Exchange,
  onRefusal: OnRefusal | undefined,
): ServerResponse {
  try {
    const custom = onRefusal?.(problem, exchange);
    if (custom) {
      const given = Object.entries(custom.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
      const { body, type } = serialize(custom.body);
      return {
        status: custom.status ?? problem.status,
        headers: { ...headers, ...(type && { "content-type": type }), ...Object.fromEntries(given) },
        body,
      };
    }
  } catch (error) {
    exchange.log.error({ err: error }, "onRefusal threw, so the usual format was sent");
  }
  return {
    status: problem.status,
    headers: { ...headers, "content-type": PROBLEM_MEDIA_TYPE },
    body: JSON.stringify(problem),
  };
}

function serialize(body: unknown): { body?: string | Uint8Array; type?: string } {
  if (body === undefined) return {};
  if (typeof body === "string") return { body, type: "text/plain; charset=utf-8" };
  if (body instanceof Uint8Array) return { body, type: "application/octet-stream" };
  return { body: JSON.stringify(body), type: "application/json" };
}
