import type { Definition } from "../endpoint/definition.js";
import type { Logger, ServerRequest } from "../endpoint/shared/context.js";
import type { ServerResponse } from "../endpoint/shared/interceptor.js";
import { joinBytes } from "../server/pipeline/content/gathered.js";
import type { ServerExchange } from "../server/pipeline/exchange.js";
import type { Host, OutgoingBody } from "../server/pipeline/host.js";

/** The response to a call, or why there is none. */
export type Answer = WholeResponse | "too large" | "failed" | "cancelled";

export interface WholeResponse {
  readonly status: number;
  readonly headers: ServerResponse["headers"];
  readonly bytes: Uint8Array;
}

/** What a call has of its own. The rest is the MCP request's. */
export interface Call {
  readonly definition: Definition;
  readonly given: Readonly<Record<string, unknown>>;
  readonly accept: string;
  readonly resultBytes: number;
}

/** They are about the MCP request's own body or response. */
const NOT_PASSED_ON = /^(content-|transfer-encoding$|accept-encoding$|expect$|:)/;

const encoder = new TextEncoder();

/** The host of a tool's call: a request that is made within the MCP request, with its headers and its query. */
export class CallHost implements Host {
  readonly answer: Promise<Answer>;
  readonly given: Call["given"];
  readonly method: string;
  readonly url: string;
  readonly empty = true;
  readonly outer: Host;
  readonly #request: ServerRequest;
  readonly #resultBytes: number;
  #resolve: (answer: Answer) => void = () => {};
  #onClose: ((finished: boolean) => void) | undefined;
  #finished: boolean | undefined;

  constructor({ host, request }: ServerExchange, { definition, given, accept, resultBytes }: Call) {
    const passed = Object.entries(request.headers).filter(([name]) => !NOT_PASSED_ON.test(name));
    this.outer = host;
    this.given = given;
    this.method = definition.method as string;
    this.url = pathOf(definition, given) + (/\?.*/s.exec(request.url)?.[0] ?? "");
    const headers = { ...Object.fromEntries(passed), accept };
    this.#request = { ...request, method: this.method, url: this.url, headers };
    this.#resultBytes = resultBytes;
    this.answer = new Promise((resolve) => (this.#resolve = resolve));
  }

  get log(): Logger {
    return this.outer.log;
  }

  get args(): readonly unknown[] {
    return this.outer.args;
  }

  describe(): ServerRequest {
    return this.#request;
  }

  /** A call keeps the id of the MCP request. */
  identify(): void {}

  header(name: string): string | undefined {
    if (NOT_PASSED_ON.test(name)) return undefined;
    return name === "accept" ? String(this.#request.headers.accept) : this.outer.header(name);
  }

  capture(): undefined {}

  takeBody(): undefined {}

  openBody(): never {
    throw new Error("A tool's call has arguments, and no body");
  }

  send({ status, headers }: ServerResponse, body: string | Uint8Array | OutgoingBody | undefined): void {
    const whole = typeof body === "object" && "read" in body ? undefined : [body];
    const source = whole ? { read: async () => whole.pop() } : (body as OutgoingBody);
    this.#gather(source).then(
      (bytes) => this.#close(bytes ? { status, headers, bytes } : "too large", Boolean(bytes ?? whole)),
      () => this.breakOff(),
    );
  }

  async #gather(body: OutgoingBody): Promise<Uint8Array | undefined> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for (let chunk = await body.read(); chunk !== undefined; chunk = await body.read()) {
      const bytes = typeof chunk === "string" ? encoder.encode(chunk) : chunk;
      if ((size += bytes.length) > this.#resultBytes) return undefined;
      chunks.push(bytes);
    }
    return joinBytes(chunks);
  }

  watch(onClose: (finished: boolean) => void): void {
    if (this.#finished === undefined) this.#onClose = onClose;
    else onClose(this.#finished);
  }

  keepAlive(work: Promise<unknown>): void {
    this.outer.keepAlive?.(work);
  }

  retire(): void {}

  breakOff(): void {
    this.#close("failed", false);
  }

  cancel(): void {
    this.#close("cancelled", false);
  }

  #close(answer: Answer, finished: boolean): void {
    if (this.#finished !== undefined) return;
    this.#finished = finished;
    this.#onClose?.(finished);
    this.#resolve(answer);
  }
}

/** For the log, the trace and an interceptor that goes by the path. The logic's inputs aren't read from it. */
function pathOf({ pathTemplate }: Definition, given: Call["given"]): string {
  return pathTemplate.replace(/\{\*?([^}]+)\}/g, (capture, name: string) => {
    const values = Object.hasOwn(given, name) ? [given[name]].flat() : [capture];
    // A lone surrogate has no escape.
    const textOf = (value: unknown) =>
      (typeof value === "object" ? "-" : String(value as string)).replace(/\p{Cs}/gu, "\ufffd");
    return values.map((value) => encodeURIComponent(textOf(value))).join("/");
  });
}
