import { type Cursor, open } from "../../endpoint/bodies/lazy.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";

/**
 * A `Response` as a transport or an interceptor gives it.
 *
 * @example
 * ```ts
 * import { type ClientInterceptor, fromResponse } from "tapir-ts/client";
 *
 * const offline: ClientInterceptor = {
 *   name: "offline",
 *   intercept: async () => fromResponse(new Response(null, { status: 503 })),
 * };
 * ```
 */
export const fromResponse = (response: Response): ClientResponse => new FetchResponse(response);

/** The body is a web stream, or under node-fetch a Node stream, or under React Native no stream at all. */
class FetchResponse implements ClientResponse {
  readonly status: number;
  readonly headers: Headers;
  readonly #response: Response;
  #chunks: Cursor<Uint8Array> | undefined;

  constructor(response: Response) {
    this.status = response.status;
    this.headers = response.headers;
    this.#response = response;
  }

  header(name: string): string | undefined {
    return this.headers.get(name) ?? undefined;
  }

  async bytes(): Promise<Uint8Array> {
    return new Uint8Array(await this.#response.arrayBuffer());
  }

  chunks(): Cursor<Uint8Array> {
    return (this.#chunks ??= open(this.#response.body ?? this.#inOneChunk()));
  }

  discard(): void {
    // A body that is being read whole, or is broken already, refuses to be cancelled.
    const close = async () => this.chunks().return();
    if (this.#chunks || !this.#response.bodyUsed) close().catch(() => {});
  }

  async *#inOneChunk(): AsyncGenerator<Uint8Array> {
    const bytes = await this.bytes();
    if (bytes.length > 0) yield bytes;
  }
}
