export { type UndiciOptions, undiciTransport } from "./transport.js";
