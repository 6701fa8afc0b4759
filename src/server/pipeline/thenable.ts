/** A user's function may give any thenable, such as a query builder, where our own give native promises. */
export const isThenable = <T>(value: T | PromiseLike<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T>)?.then === "function";
