import type { Pipeline, Route } from "../pipeline/pipeline.js";
import { segmentsOf } from "../pipeline/router.js";

/** Where a request leads, for a host that has no router of its own. */
export interface Target {
  readonly url: string;
  /** Undefined if an escape is broken. */
  readonly path: readonly string[] | undefined;
  readonly route: Route | undefined;
}

export function targetOf({ router }: Pipeline, method: string, url: string): Target {
  const path = segmentsOf(url);
  return { url, path, route: path && router.find(method, path) };
}
