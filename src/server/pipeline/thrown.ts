/** Whatever was thrown, as an error that the log can show. */
export function asError(thrown: unknown): Error {
  const isResult =
    typeof thrown === "object" &&
    thrown !== null &&
    "ok" in thrown &&
    "status" in thrown &&
    "error" in thrown;
  const message = isResult
    ? "fail(…) was thrown. Return it, or turn it into the answer with recover"
    : "A value that is no Error was thrown";
  return new Error(message, { cause: thrown });
}
