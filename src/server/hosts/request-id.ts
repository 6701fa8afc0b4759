let stem: string | undefined;
let count = 0;

/** Unique among replicas too, at the cost of a counter. */
export function nextRequestId(): string {
  // Not while the module loads, when a Worker has no randomness.
  stem ??= `req-${crypto.randomUUID().slice(-12)}-`;
  return stem + (++count).toString(36);
}
