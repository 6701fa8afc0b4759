export * from "../../portable.js";
export type { HandlerOptions } from "../handler-setup.js";
export { type FetchHandler, hostOf, toFetchHandler } from "./handler.js";
