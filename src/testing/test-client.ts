import type { FastifyInstance } from "fastify";
import { Agent, type Dispatcher } from "undici";
import { type Client, type ClientOptions, createClient } from "../client/index.js";
import { undiciTransport } from "../client/undici/index.js";
import type { Api } from "../endpoint/api.js";
import type { AnyEndpoint } from "../endpoint/endpoint.js";
import { TapirError } from "../endpoint/error.js";
import { checkOptionNames } from "../endpoint/option-names.js";
import type { Endpoints } from "../endpoint/shared/implemented.js";
import { createApp } from "../server/hosts/fastify/app.js";
import type { ServeOptions } from "../server/index.js";
import { MemorySocket } from "./memory-socket.js";

/** What `testClient` can be given: the options of `serve`, and those of `createClient`. */
export interface TestClientOptions<A = AnyEndpoint>
  extends Pick<ServeOptions, "interceptors" | "limits" | "onRefusal" | "logger" | "fastify">,
    Pick<ClientOptions<A>, "security" | "headers" | "timeoutMs" | "retry"> {
  /** The client's interceptors. `interceptors` are the server's. */
  readonly clientInterceptors?: ClientOptions["interceptors"];
}

export const ORIGIN = "http://localhost";

const dispatchers = new WeakMap<object, Dispatcher>();

/**
 * A typed client whose calls reach the endpoints as real HTTP, with no port. It needs no closing, but
 * `await using` ends its open streams and runs the app's `onClose` hooks.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { handle } from "tapir-ts/server";
 * import { testClient } from "tapir-ts/testing";
 *
 * const hello = endpoint.get("/hello/{name}").out(text());
 * const call = testClient(hello, handle(hello, ({ name }) => ok(`Hello, ${name}`)));
 * const { status } = await call({ name: "Ada" });
 * ```
 */
export function testClient<A extends Api | AnyEndpoint>(
  api: A,
  endpoints: Endpoints,
  options: TestClientOptions<NoInfer<A>> = {},
): Client<A> & AsyncDisposable {
  checkOptionNames("testClient()", options, {
    interceptors: true,
    limits: true,
    onRefusal: true,
    logger: true,
    fastify: true,
    security: true,
    headers: true,
    timeoutMs: true,
    retry: true,
    clientInterceptors: true,
  });
  const { security, headers, timeoutMs, retry, clientInterceptors, ...serving } = options;
  // The cause of a 500 is only in the log.
  const { app } = createApp({ ...serving, logger: serving.logger ?? { level: "error" }, endpoints });
  const { dispatcher, close } = connectTo(app);
  const client = createClient(api, {
    baseUrl: ORIGIN,
    transport: undiciTransport({ dispatcher }),
    interceptors: clientInterceptors,
    security,
    headers,
    timeoutMs,
    retry,
  }) as Client<A> & AsyncDisposable;
  dispatchers.set(client, dispatcher);
  return Object.defineProperty(client, Symbol.asyncDispose, { value: close });
}

export function dispatcherOf(client: object): Dispatcher {
  const dispatcher = dispatchers.get(client);
  if (dispatcher) return dispatcher;
  throw new TapirError("INVALID_OPTION", "rawRequest() takes the whole client that testClient() gave.");
}

/** Every connection goes to the app, whatever its origin, so not even a redirect leaves the process. */
function connectTo(app: FastifyInstance) {
  const open = new Set<MemorySocket>();
  async function connect() {
    await app.ready();
    const [ours, theirs] = MemorySocket.pair();
    open.add(theirs.once("close", () => open.delete(theirs)));
    app.server.emit("connection", theirs);
    return ours;
  }
  const dispatcher = new Agent({
    headersTimeout: 0,
    bodyTimeout: 0,
    // undici's types ask for a `net.Socket`, of which it uses only what a `MemorySocket` has.
    connect: (_, done) =>
      void connect().then(
        (socket) => done(null, socket as never),
        (error: Error) => done(error, null),
      ),
  });
  async function close() {
    await dispatcher.destroy();
    for (const socket of open) socket.destroy();
    await app.close();
  }
  return { dispatcher, close };
}
