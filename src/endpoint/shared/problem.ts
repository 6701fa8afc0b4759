/** One thing that is wrong with a request. It never repeats the value, which may be a secret. */
export interface InputError {
  readonly in: "path" | "query" | "header" | "cookie" | "body";
  /** The parameter's name on the wire. */
  readonly name?: string;
  /** A JSON Pointer into the body, or into a parameter that has parts. */
  readonly pointer?: string;
  readonly message: string;
}

/** The body of a refusal, by RFC 9457. */
export interface Problem {
  /** `urn:tapir:refusal:<code>`. */
  readonly type: string;
  readonly title: string;
  readonly status: number;
  /** Left out of a 500, whose cause goes to the log alone. */
  readonly detail?: string;
  readonly errors?: readonly InputError[];
}

export const PROBLEM_MEDIA_TYPE = "application/problem+json";
export const REFUSAL_TYPE_PREFIX = "urn:tapir:refusal:";

/** Each way in which the server itself answers a request, with its status and title. */
export const REFUSALS = {
  "invalid-input": [400, "Bad Request"],
  unauthenticated: [401, "Unauthorized"],
  "not-found": [404, "Not Found"],
  "method-not-allowed": [405, "Method Not Allowed"],
  "not-acceptable": [406, "Not Acceptable"],
  "request-timeout": [408, "Request Timeout"],
  "too-large": [413, "Content Too Large"],
  "unsupported-media-type": [415, "Unsupported Media Type"],
  "upgrade-required": [426, "Upgrade Required"],
  "internal-error": [500, "Internal Server Error"],
  "deadline-exceeded": [503, "Service Unavailable"],
  "shutting-down": [503, "Service Unavailable"],
} as const;

export type RefusalCode = keyof typeof REFUSALS;
