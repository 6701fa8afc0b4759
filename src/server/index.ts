export { fastifyOf } from "./hosts/fastify/host.js";
export { type PluginOptions, toFastify } from "./hosts/fastify/plugin.js";
export { type ServeOptions, type Server, serve } from "./hosts/fastify/serve.js";
export * from "./portable.js";
export { type StaticOptions, staticFiles } from "./static/static-files.js";
