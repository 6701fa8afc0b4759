export { type Change, diffOpenApi } from "./diff/index.js";
export { type DocsOptions, docsEndpoints } from "./docs/index.js";
export { toOpenApi } from "./document/index.js";
export type { OpenApiOptions } from "./document/options.js";
export { toYaml } from "./text.js";
export type {
  AnyOpenApiDocument,
  OpenApi30Document,
  OpenApi31Document,
  OpenApi32Document,
} from "./versions.js";
