/** A value, or a promise of one. Work that needn't wait doesn't pay for a promise. */
export type Awaitable<T> = T | Promise<T>;

/** `then` that stays synchronous when the value is already there. */
export function after<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** `catch` that stays synchronous when the work does. */
export function recovering<T>(
  work: () => Awaitable<T>,
  recover: (error: unknown) => Awaitable<T>,
): Awaitable<T> {
  try {
    const result = work();
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** Runs a step for each item in order, up to the first step that gives something. */
export function inTurn<T, U>(
  items: readonly T[],
  step: (item: T) => Awaitable<U | undefined | void>,
  from = 0,
): Awaitable<U | undefined> {
  for (let index = from; index < items.length; index++) {
    const result = step(items[index] as T);
    if (result instanceof Promise) return result.then((given) => given ?? inTurn(items, step, index + 1));
    if (result !== undefined) return result;
  }
  return undefined;
}
