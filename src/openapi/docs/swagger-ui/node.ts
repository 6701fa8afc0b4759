import type { LoadFile } from "./names.js";

/** What `#swagger-ui` means on Node, Bun and Deno. The files take 2 MB, so they wait for the first request. */
export const loadSwaggerUi: LoadFile | undefined = async (name) =>
  (await import("./texts.js")).TEXTS[name] ?? "";
