type Listener = (signal: NodeJS.Signals) => void;

/** One listener of the process for each signal, however many servers it has. Node warns of an eleventh. */
const listeners = new Map<NodeJS.Signals, Set<Listener>>();

function relay(signal: NodeJS.Signals): void {
  for (const listener of listeners.get(signal) ?? []) listener(signal);
}

export function onSignal(signal: NodeJS.Signals, listener: Listener): void {
  const all = listeners.get(signal) ?? new Set();
  listeners.set(signal, all.add(listener));
  if (!process.listeners(signal).includes(relay)) process.on(signal, relay);
}

export function offSignal(signal: NodeJS.Signals, listener: Listener): void {
  const all = listeners.get(signal);
  if (all?.delete(listener) && all.size === 0) process.off(signal, relay);
}
