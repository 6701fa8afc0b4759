export * from "../../portable.js";
export { type StaticOptions, staticFiles } from "../../static/static-files.js";
export type { HandlerOptions } from "../handler-setup.js";
export { hostOf, type NodeHandler, toNodeHandler } from "./handler.js";
