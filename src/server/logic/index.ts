export type { Context, Logic } from "../../endpoint/shared/context.js";
export type { Endpoints, Implemented } from "../../endpoint/shared/implemented.js";
export type { Input, Result } from "../../endpoint/values.js";
export { type Guard, guard } from "./guard.js";
export { handle, implement } from "./implement.js";
export { type Middleware, middleware, type Next, type NextResult } from "./middleware.js";
