export type {
  ClientInterceptor,
  ClientRequest,
  ClientResponse,
  Transport,
} from "../endpoint/client-interceptor.js";
