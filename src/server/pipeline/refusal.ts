import { TracelessError } from "../../codec/traceless-error.js";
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

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** The server's own answer to a request that it won't serve. It is thrown from wherever that turns out. */
export class Refusal extends TracelessError {
  readonly problem: Problem;
  readonly headers: Readonly<Record<string, string>>;
  #body: string | undefined;

  constructor(
    code: RefusalCode,
    detail?: string,
    extra: { errors?: readonly InputError[]; headers?: Record<string, string> } = {},
  ) {
    const [status, title] = REFUSALS[code];
    const { errors, headers = {} } = extra;
    super(detail ?? title);
    const problem: Writable<Problem> = { type: REFUSAL_TYPE_PREFIX + code, title, status };
    if (detail) problem.detail = detail;
    if (errors) problem.errors = errors;
    this.problem = problem;
    this.headers = headers;
  }

  /** A refusal that is the same for many requests is made once, and so is its body. */
  get body(): string {
    return (this.#body ??= JSON.stringify(this.problem));
  }
}

export const INTERNAL_ERROR = new Refusal("internal-error");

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
 * text nor bytes is sent as JSON. Headers that the status needs, such as `Allow`, are kept, unless you
 * give another `status`.
 */
export type OnRefusal = (
  problem: Problem,
  exchange: Pick<Exchange, "request" | "endpoint">,
) =>
  | { readonly status?: number; readonly headers?: Readonly<Record<string, string>>; readonly body: unknown }
  | undefined;

export function renderRefusal(
  refusal: Refusal,
  exchange: Exchange,
  onRefusal: OnRefusal | undefined,
): ServerResponse {
  const { problem, headers } = refusal;
  try {
    const custom = onRefusal?.({ ...problem }, exchange);
    if (custom) {
      const given = Object.entries(custom.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
      const { body, type } = serialize(custom.body);
      const status = custom.status ?? problem.status;
      // `WWW-Authenticate` or `Allow` would give away a 401 or a 405 that is sent as a 404.
      const kept = status === problem.status && headers;
      return {
        status,
        headers: { ...kept, ...(type && { "content-type": type }), ...Object.fromEntries(given) },
        body,
      };
    }
  } catch (error) {
    exchange.log.error({ err: error }, "onRefusal threw, so the usual format was sent");
  }
  return {
    status: problem.status,
    headers: { ...headers, "content-type": PROBLEM_MEDIA_TYPE },
    body: refusal.body,
  };
}

function serialize(body: unknown): { body?: string | Uint8Array; type?: string } {
  if (body === undefined) return {};
  if (typeof body === "string") return { body, type: "text/plain; charset=utf-8" };
  if (body instanceof Uint8Array) return { body, type: "application/octet-stream" };
  return { body: JSON.stringify(body), type: "application/json" };
}
