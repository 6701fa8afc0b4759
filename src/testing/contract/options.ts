import type { ClientOptions } from "../../client/index.js";
import type { Api } from "../../endpoint/api.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";

/** What `checkContract` can be given. */
export interface ContractOptions<A = AnyEndpoint>
  extends Pick<ClientOptions<A>, "baseUrl" | "security" | "headers" | "interceptors" | "transport"> {
  /** The same seed gives the same inputs. A random one by default, which the report names. */
  readonly seed?: number | undefined;
  /** How many inputs each endpoint gets. 50 by default. */
  readonly runs?: number | undefined;
  /** Endpoints to leave out: a list of them or of records, or a test. All others are called, writes too. */
  readonly skip?: readonly (AnyEndpoint | Api)[] | ((endpoint: AnyEndpoint) => boolean) | undefined;
  /** Statuses that pass with any body, declared or not, such as a gateway's 429 or a framework's own 422. */
  readonly allowStatuses?: readonly number[] | undefined;
  /** How long a call may take, or a stream to open. 5,000 by default. */
  readonly timeoutMs?: number | undefined;
  /** How long an endpoint's streams and WebSockets are read, for all its calls together. 2,000 by default. */
  readonly streamMs?: number | undefined;
}
