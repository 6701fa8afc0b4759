// What `tapir-ts/server`, `tapir-ts/node` and `tapir-ts/fetch` all export.

export type { Ending, Exchange, Interceptor, ServerResponse } from "../endpoint/shared/interceptor.js";
export { type HealthOptions, healthEndpoints } from "./health/health-endpoints.js";
export { type CorsOptions, cors } from "./interceptors/cors.js";
export { type RequestLogOptions, requestLog } from "./interceptors/request-log.js";
export * from "./logic/index.js";
export type { OnRefusal } from "./pipeline/refusal.js";
