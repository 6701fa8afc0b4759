export type {
  ClientInterceptor,
  ClientRequest,
  ClientResponse,
  Transport,
} from "../endpoint/client-interceptor.js";
export { createClient } from "./client.js";
export { ClientError, type ClientErrorKind } from "./error.js";
export { fromResponse } from "./fetch/response.js";
export { fetchTransport } from "./fetch/transport.js";
export type { CallOptions, ClientOptions } from "./options.js";
export type { RetryOptions } from "./retry.js";
export type { Security } from "./security.js";
export type { Call, CallInput, CallResult, Client } from "./types.js";
export { unwrap } from "./unwrap.js";
