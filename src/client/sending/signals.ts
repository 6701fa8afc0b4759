// React Native's signals have no `reason` and no `throwIfAborted`.

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

export function abort(controller: AbortController, reason?: unknown): void {
  if (!("reason" in controller.signal)) Object.assign(controller.signal, { reason });
  controller.abort(reason);
}

const listenersOf = /* @__PURE__ */ new WeakMap<EventTarget, Set<() => void>>();

function tellAll(this: AbortSignal): void {
  for (const listener of listenersOf.get(this) ?? []) listener();
}

/**
 * Listens to a signal, and gives the function that stops listening. All calls share one listener,
 * because Node warns of a leak at the eleventh.
 */
export function listen(signal: AbortSignal, listener: () => void): () => void {
  const listeners = listenersOf.get(signal) ?? new Set();
  listenersOf.set(signal, listeners.add(listener));
  signal.addEventListener("abort", tellAll);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener("abort", tellAll);
  };
}
