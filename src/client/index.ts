export type {
  ClientInterceptor,
  ClientRequest,
  ClientResponse,
  Transport,
} from "../endpoint/shared/client-interceptor.js";
export { createClient } from "./client.js";
export { ClientError, type ClientErrorKind } from "./error.js";
export { fromResponse } from "./fetch/response.js";
export { fetchTransport } from "./fetch/transport.js";
export type { FetchOptions } from "./options/fetch-options.js";
export type { CallOptions, ClientOptions } from "./options/options.js";
export type { Security } from "./options/security.js";
export type { ReconnectOptions, RetryOptions } from "./sending/retry.js";
export type { Call, CallInput, CallResult, Client } from "./types.js";
export { unwrap } from "./unwrap.js";
