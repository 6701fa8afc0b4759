export { mcpEndpoint } from "./endpoint.js";
export type { McpOptions } from "./options.js";
