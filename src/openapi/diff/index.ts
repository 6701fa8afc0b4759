import type { AnyOpenApiDocument } from "../versions.js";
import { changesBetween } from "./documents.js";

/** One difference between two versions of an API. */
export interface Change {
  /** Whether a client written for the old version may fail against the new one. */
  readonly breaking: boolean;
  /** The method and path, such as `GET /books/{id}`. */
  readonly operation: string;
  /** What changed and where, in words for people. */
  readonly message: string;
}

/**
 * Lists what changed between two OpenAPI 3 documents. A narrower request or a wider response is breaking,
 * and so is a change that can't be judged. A broken document throws a `TapirError`.
 *
 * @example
 * ```ts
 * import { endpoint, query } from "tapir-ts";
 * import { diffOpenApi, toOpenApi } from "tapir-ts/openapi";
 * import * as z from "zod";
 *
 * const upTo = (max: number) =>
 *   toOpenApi(endpoint.get("/books").in({ limit: query(z.int().max(max)) }), { title: "Books", version: "1" });
 *
 * const breaking = diffOpenApi(upTo(100), upTo(50)).filter((change) => change.breaking);
 * ```
 */
export function diffOpenApi(before: AnyOpenApiDocument, after: AnyOpenApiDocument): Change[] {
  return changesBetween(before, after).map(({ breaking, operation, message }) => ({
    breaking,
    operation,
    message,
  }));
}
