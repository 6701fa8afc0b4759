import { type AddressInfo, isIPv6 } from "node:net";
import { Server as TlsServer } from "node:tls";
import type { FastifyInstance } from "fastify";
import { TapirError } from "../../../endpoint/error.js";
import { checkOptionNames } from "../../../endpoint/option-names.js";
import { type AppOptions, createApp } from "./app.js";
import { checkShutdown, Shutdown, type ShutdownOptions } from "./shutdown.js";

/** What `serve` takes. */
export interface ServeOptions extends AppOptions {
  /** 0 picks a free port. */
  readonly port: number;
  /** "localhost" by default, which only this machine can reach. In a container, use "0.0.0.0". */
  readonly host?: string | undefined;
  readonly shutdown?: ShutdownOptions | undefined;
  /** Runs once, when the last request is over: the place to close a database or to flush telemetry. */
  readonly onClosed?: (() => unknown) | undefined;
}

/** A running server. */
export interface Server extends AsyncDisposable {
  /** Where this machine reaches it, with no `prefix` and no last slash. */
  readonly url: string;
  readonly app: FastifyInstance;
  /** Lets the calls under way finish, and then runs `onClosed`. Each call gives `closed`. */
  readonly close: () => Promise<void>;
  /** Resolves when the server has stopped, by `close` or by a signal. Rejects with what `onClosed` throws. */
  readonly closed: Promise<void>;
}

/**
 * Starts a whole server, which stops in good order at SIGINT and SIGTERM.
 *
 * @example
 * ```ts
 * import { endpoint, ok } from "tapir-ts";
 * import { handle, serve } from "tapir-ts/server";
 *
 * const ping = handle(endpoint.get("/ping"), () => ok());
 * const { url } = await serve({ endpoints: [ping], port: 8080 });
 * ```
 */
export async function serve(options: ServeOptions): Promise<Server> {
  checkOptionNames("serve()", options, {
    endpoints: true,
    port: true,
    host: true,
    prefix: true,
    interceptors: true,
    limits: true,
    onRefusal: true,
    logger: true,
    fastify: true,
    shutdown: true,
    onClosed: true,
  });
  const { port, host = "localhost" } = options;
  checkPort(port);
  const settings = checkShutdown(options.shutdown, options.onClosed);
  const { app, drain } = createApp(options);
  const shutdown = new Shutdown(app, drain, settings);
  try {
    await app.ready();
    await listen(app, host, port);
  } catch (error) {
    await app.close().catch((cause: unknown) => app.log.error({ err: cause }, "The app failed to close"));
    throw error;
  }
  shutdown.arm();
  const close = () => shutdown.close();
  return { url: urlOf(app, host), app, close, closed: shutdown.closed, [Symbol.asyncDispose]: close };
}

function checkPort(port: number): void {
  if (Number.isInteger(port) && port >= 0 && port <= 65_535) return;
  const given = typeof port === "string" ? `the text "${String(port)}"` : port;
  throw new TapirError("INVALID_OPTION", `The port must be a whole number from 0 to 65535, not ${given}.`);
}

const CAUSES: Record<string, string> = {
  EADDRINUSE: "the port is taken. Stop what is using it, or choose another",
  EACCES: "this process may not use the port. Choose one above 1023",
  EADDRNOTAVAIL: 'this machine has no such address. Use "0.0.0.0" for all that it has',
  ENOTFOUND: "the host's name is unknown",
};

async function listen(app: FastifyInstance, host: string, port: number): Promise<void> {
  try {
    // For "localhost", Fastify would open a second server for IPv6, whose connections can't be drained.
    await app.listen({ port, host: host === "localhost" ? "127.0.0.1" : host });
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    const reason = CAUSES[code] ? `${CAUSES[code]} (${code})` : message;
    throw new TapirError("LISTEN_FAILED", `Can't listen on ${authorityOf(host, port)}: ${reason}.`, {
      cause,
    });
  }
}

function urlOf({ server }: FastifyInstance, host: string): string {
  const { address, port } = server.address() as AddressInfo;
  const everywhere = address === "0.0.0.0" || address === "::";
  return `${server instanceof TlsServer ? "https" : "http"}://${authorityOf(everywhere ? "localhost" : host, port)}`;
}

const authorityOf = (host: string, port: number) => `${isIPv6(host) ? `[${host}]` : host}:${port}`;
