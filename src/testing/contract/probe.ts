import {
  ClientError,
  type ClientResponse,
  createClient,
  fetchTransport,
  type Transport,
} from "../../client/index.js";
import { findError } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import { listen } from "./listen.js";
import type { ContractOptions } from "./options.js";
import type { ContractFault, Trial } from "./report.js";

/** Calls one endpoint and judges the answers. */
export interface Probe {
  /** How often each status has come. */
  readonly statuses: Record<number, number>;
  send(trial: Trial): Promise<ContractFault | undefined>;
}

/** How long a stream is read once the endpoint's time for that is spent. */
const GLIMPSE_MS = 20;

export function probeOf(
  endpoint: AnyEndpoint,
  options: ContractOptions & { readonly streamMs: number },
): Probe {
  const { baseUrl, security, headers, interceptors, timeoutMs, allowStatuses = [] } = options;
  const statuses: Probe["statuses"] = {};
  let status: number | undefined;
  let streamMsLeft = options.streamMs;
  const transport = watching(options.transport ?? fetchTransport(), (response) => {
    status = response.status;
    statuses[status] = (statuses[status] ?? 0) + 1;
  });
  const call = createClient(endpoint, { baseUrl, security, headers, interceptors, timeoutMs, transport });

  async function send({ input, contentType, accept, messages }: Trial): Promise<ContractFault | undefined> {
    const controller = new AbortController();
    let error: ClientError | undefined;
    status = undefined;
    try {
      const result = await call(input, { contentType, accept, signal: controller.signal });
      const start = performance.now();
      await listen(result.ok ? result.value : result.error, messages, Math.max(streamMsLeft, GLIMPSE_MS));
      streamMsLeft -= performance.now() - start;
    } catch (thrown) {
      // An input that can't be sent is no fault of the server's: it comes of a bad credential or header.
      if (!(thrown instanceof ClientError) || thrown.kind === "input") throw thrown;
      error = thrown;
    } finally {
      controller.abort();
    }
    return status !== undefined && allowStatuses.includes(status)
      ? undefined
      : faultOf(endpoint, status, error);
  }
  return { statuses, send };
}

/** A redirect that isn't declared is judged as a status, and not followed. */
function watching(transport: Transport, see: (response: ClientResponse) => void): Transport {
  return async (request) => {
    const response = await transport(request);
    const { endpoint } = request;
    const { status } = response;
    see(response);
    if (status < 300 || status >= 400 || declares(endpoint, status)) return response;
    response.discard();
    throw new ClientError("status", `got the undeclared status ${status}`, { endpoint, status });
  };
}

const declares = ({ definition: { successes, errors } }: AnyEndpoint, status: number) =>
  successes.some((success) => success.status === status) || findError(errors, status) !== undefined;

function faultOf(
  endpoint: AnyEndpoint,
  status: number | undefined,
  error: ClientError | undefined,
): ContractFault | undefined {
  const excerpt = error?.body ? `: ${error.body.replace(/\s+/g, " ").slice(0, 200)}` : "";
  if (status !== undefined && status >= 500)
    return { kind: "server-error", status, message: `got a ${status}${excerpt}` };
  if (!error) return undefined;
  const message = error.message.replace(`${endpoint.show()} `, "") + excerpt;
  if (error.kind === "decode") return { kind: "misfit", status, message };
  if (error.kind === "status") return { kind: "undeclared-status", status, message };
  if (error.kind === "refused") return { kind: "refusal", status, message: message + reasonsOf(error) };
  const unreachable = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH/.test(message);
  return { kind: unreachable ? "unreachable" : "no-answer", status, message };
}

function reasonsOf({ problem }: ClientError): string {
  const reasons =
    problem?.errors?.map(({ name, pointer, message }) => `${name ?? pointer}: ${message}`) ?? [];
  return reasons.length > 0 ? ` (${reasons.join("; ")})` : "";
}
