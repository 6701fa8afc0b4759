import { codecs } from "#codecs";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { badInput, blame } from "./error.js";
import type { CallOptions } from "./options/options.js";
import type { Settings } from "./options/settings.js";
import { requestWriter } from "./request/request.js";
import { urlWriter } from "./request/url.js";
import { resultReader } from "./response/result.js";
import { Lifetime } from "./sending/lifetime.js";
import { canReconnect, reconnecting } from "./sending/reconnect.js";
import { isRepeatable, reconnectPolicy, withRetries } from "./sending/retry.js";
import type { AnyCallResult } from "./unwrap.js";

const NO_OPTIONS: CallOptions = {};

/** The function that calls an endpoint. It is compiled at its first use, since most of an API is never called. */
export function callOf(endpoint: AnyEndpoint, settings: Settings): unknown {
  let write: ReturnType<typeof requestWriter> | undefined;
  let read: ReturnType<typeof resultReader> | undefined;
  let writeUrl: ReturnType<typeof urlWriter> | undefined;

  async function callOnce(input: unknown, options: CallOptions): Promise<AnyCallResult> {
    write ??= requestWriter(endpoint, settings, codecs);
    read ??= resultReader(endpoint, codecs);
    const { retry, send } = settings;
    const lifetime = new Lifetime(endpoint, options.signal, options.timeoutMs ?? settings.timeoutMs);
    try {
      const written = write(input, options, lifetime);
      const request = written instanceof Promise ? await lifetime.within(written) : written;
      const result = await (retry && isRepeatable(request)
        ? withRetries(retry, request, lifetime, send, read)
        : read(await send(request), lifetime));
      lifetime.settle();
      return result;
    } catch (error) {
      lifetime.end();
      throw blame(error, endpoint);
    }
  }

  async function callReconnecting(input: unknown, options: CallOptions): Promise<AnyCallResult> {
    const given = options.reconnect ?? settings.reconnect;
    const policy = reconnectPolicy(given, (reason) => badInput(endpoint, reason));
    const send = (each: CallOptions) => callOnce(input, each);
    return policy && canReconnect(endpoint)
      ? reconnecting({ endpoint, options, send }, policy)
      : send(options);
  }

  const call = (input?: unknown, options = NO_OPTIONS) =>
    ((options?.reconnect ?? settings.reconnect) ? callReconnecting : callOnce)(input, options);

  call.url = (input?: unknown): string => {
    try {
      return (writeUrl ??= urlWriter(endpoint, settings.baseUrl, codecs))(input);
    } catch (error) {
      throw blame(error, endpoint);
    }
  };
  return call;
}
