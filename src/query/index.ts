export { DeclaredError, type QueryError, type UndeclaredError } from "./error.js";
export { createQueries, type QueriesOptions } from "./queries.js";
export type { EndpointQueries, Queries, QueryData, TaggedKey } from "./types.js";
