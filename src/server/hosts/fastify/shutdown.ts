import { constants } from "node:os";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance } from "fastify";
import { TapirError } from "../../../endpoint/error.js";
import { checkOptionNames } from "../../../endpoint/option-names.js";
import type { Drain } from "../../pipeline/drain.js";
import { OpenConnections } from "./open-connections.js";
import { offSignal, onSignal } from "./signals.js";

/** How `serve` stops. */
export interface ShutdownOptions {
  /** The signals that stop the server. SIGINT and SIGTERM by default, and `[]` for none. */
  readonly signals?: readonly NodeJS.Signals[] | undefined;
  /** How long to go on serving after a signal or `close`, with `/readyz` at 503, so that a balancer can turn away. 0 by default. */
  readonly delayMs?: number | undefined;
  /** How long the calls under way have to finish, before they are cut. 10 s by default. */
  readonly graceMs?: number | undefined;
}

interface Settings {
  readonly signals: readonly NodeJS.Signals[];
  readonly delayMs: number;
  readonly graceMs: number;
  readonly onClosed: (() => unknown) | undefined;
}

/** How often idle connections are closed. A request that is already on its way gets a 503 and not a reset. */
const SWEEP_MS = 25;
/** A terminal and a runner such as npm each pass on the same Ctrl-C. A signal that comes later is a second one. */
const ECHO_MS = 1000;

export function checkShutdown(options: ShutdownOptions = {}, onClosed: Settings["onClosed"]): Settings {
  checkOptionNames("shutdown", options, { signals: true, delayMs: true, graceMs: true });
  const { signals = ["SIGINT", "SIGTERM"], delayMs = 0, graceMs = 10_000 } = options;
  const invalid = (message: string) => new TapirError("INVALID_OPTION", message);
  const catchable = (name: string) => name in constants.signals && name !== "SIGKILL" && name !== "SIGSTOP";
  if (!Array.isArray(signals) || !signals.every(catchable))
    throw invalid('shutdown.signals must list signals that a process can catch, such as ["SIGTERM"].');
  if (!Number.isFinite(delayMs) || delayMs < 0)
    throw invalid("shutdown.delayMs must be a finite number of 0 or more.");
  if (typeof graceMs !== "number" || !(graceMs >= 0))
    throw invalid("shutdown.graceMs must be a number of 0 or more.");
  if (onClosed !== undefined && typeof onClosed !== "function") throw invalid("onClosed must be a function.");
  return { signals: [...new Set<NodeJS.Signals>(signals)], delayMs, graceMs, onClosed };
}

/** The end of one server's life. */
export class Shutdown {
  readonly closed: Promise<void>;
  readonly #app: FastifyInstance;
  readonly #drain: Drain;
  readonly #settings: Settings;
  readonly #connections: OpenConnections;
  #start = () => {};
  #armed = false;
  #cutAt = Infinity;
  #signalledAt: number | undefined;

  constructor(app: FastifyInstance, drain: Drain, settings: Settings) {
    this.#app = app;
    this.#drain = drain;
    this.#settings = settings;
    this.#connections = new OpenConnections(app.server);
    this.closed = new Promise<void>((resolve) => (this.#start = resolve)).then(() => this.#run());
    this.closed.catch((error: unknown) => {
      app.log.error({ err: error }, "The server failed to close");
      if (this.#signalledAt !== undefined) process.exitCode = 1;
    });
    // For whoever closes the app itself.
    app.addHook("preClose", (done) => {
      if (this.#armed) this.#start();
      done();
    });
  }

  /** To be called once the server listens. */
  arm(): void {
    this.#armed = true;
    for (const signal of this.#settings.signals) onSignal(signal, this.#onSignal);
  }

  close(): Promise<void> {
    this.#start();
    return this.closed;
  }

  readonly #onSignal = (signal: NodeJS.Signals): void => {
    if (this.#signalledAt === undefined) {
      this.#signalledAt = performance.now();
      this.#app.log.info({ signal, graceMs: this.#settings.graceMs }, "Shutting down");
      this.#start();
    } else if (performance.now() - this.#signalledAt > ECHO_MS) {
      this.#cutAt = 0;
      this.#releaseSignals();
    }
  };

  #releaseSignals(): void {
    for (const signal of this.#settings.signals) offSignal(signal, this.#onSignal);
  }

  async #run(): Promise<void> {
    try {
      await this.#delay();
      await this.#endRequests();
      // The user's resources are released even if a plugin's own hook throws.
      await this.#app.close().finally(this.#settings.onClosed);
    } finally {
      this.#releaseSignals();
    }
  }

  /** A balancer goes on sending requests for a while after the signal. A second signal ends the wait. */
  async #delay(): Promise<void> {
    this.#drain.announced = true;
    const until = performance.now() + this.#settings.delayMs;
    while (performance.now() < Math.min(until, this.#cutAt)) await sleep(SWEEP_MS);
  }

  async #endRequests(): Promise<void> {
    const [connections, drain] = [this.#connections, this.#drain];
    this.#cutAt = Math.min(this.#cutAt, performance.now() + this.#settings.graceMs);
    connections.stopAccepting();
    drain.begin();
    const busy = () => !connections.none || drain.working > 0;
    while (busy() && performance.now() < this.#cutAt) {
      await sleep(SWEEP_MS);
      connections.closeIdle();
    }
    if (drain.working > 0)
      this.#app.log.warn({ calls: drain.working }, "The grace is over, so calls under way are cut");
    connections.cutAll();
    // Each exchange ends as its connection closes, and `onClosed` should find them all counted.
    do await nextTurn();
    while (!connections.none);
  }
}
