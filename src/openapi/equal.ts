import { util } from "zod/v4/core";

/** Whether two pieces of a document say the same. An instance of a class, such as a reference, equals only itself. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  if (!util.isPlainObject(a) || !util.isPlainObject(b)) return Object.is(a, b);
  return Object.keys({ ...a, ...b }).every((key) => isEqual(a[key], b[key]));
}
