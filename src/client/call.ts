import { codecs } from "#codecs";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { blame } from "./error.js";
import { Lifetime } from "./lifetime.js";
import type { CallOptions } from "./options.js";
import { requestWriter } from "./request.js";
import { resultReader } from "./result.js";
import { isRepeatable, withRetries } from "./retry.js";
import type { Settings } from "./settings.js";
import { urlWriter } from "./url.js";

const NO_OPTIONS: CallOptions = {};

/** The function that calls an endpoint. It is compiled at its first use, since most of an API is never called. */
export function callOf(endpoint: AnyEndpoint, settings: Settings): unknown {
  let write: ReturnType<typeof requestWriter> | undefined;
  let read: ReturnType<typeof resultReader> | undefined;
  let writeUrl: ReturnType<typeof urlWriter> | undefined;

  async function call(input?: unknown, options = NO_OPTIONS): Promise<object> {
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

  call.url = (input?: unknown): string => {
    try {
      return (writeUrl ??= urlWriter(endpoint, settings.baseUrl, codecs))(input);
    } catch (error) {
      throw blame(error, endpoint);
    }
  };
  return call;
}
