import { stringify } from "yaml";
import type { AnyOpenApiDocument } from "./versions.js";

/**
 * A document as YAML. It reads the same under YAML 1.1, where a bare `no` or `2026-03-01` is not a string.
 *
 * @example
 * ```ts
 * import { endpoint } from "tapir-ts";
 * import { toOpenApi, toYaml } from "tapir-ts/openapi";
 *
 * console.log(toYaml(toOpenApi({ ping: endpoint.get("/ping") }, { title: "Ping", version: "1.0.0" })));
 * ```
 */
export function toYaml(document: AnyOpenApiDocument): string {
  return stringify(document, { aliasDuplicateObjects: false, compat: "yaml-1.1", lineWidth: 0 });
}

export const toJson = (document: object): string => `${JSON.stringify(document, null, 2)}\n`;
