import { createRequire } from "node:module";
import type * as FastCheck from "fast-check";
import { TapirError } from "../../endpoint/error.js";

export type Values<T = unknown> = FastCheck.Arbitrary<T>;

let loaded: typeof FastCheck | undefined;

/**
 * fast-check, loaded at its first use. It is an optional peer, which `testClient` must work without, and
 * `mockEndpoints` can't wait for an `import()`.
 */
export const fc: typeof FastCheck = new Proxy({} as typeof FastCheck, {
  get: (_, name) => Reflect.get((loaded ??= load()), name),
});

function load(): typeof FastCheck {
  try {
    return createRequire(import.meta.url)("fast-check");
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw cause;
    const message = "Mocks and contract checks need fast-check 4. Run: npm install --save-dev fast-check";
    throw new TapirError("MISSING_PEER", message, { cause });
  }
}

/** One of some values, or nothing if there are none. */
export const among = <T>(values: readonly T[]): Values<T>[] =>
  values.length > 0 ? [fc.constantFrom(...values)] : [];
