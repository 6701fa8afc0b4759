import { type Cursor, open } from "../../endpoint/bodies/lazy.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";

/** A `Response` as a transport or an interceptor gives it. */
export const fromResponse = (response: Response): ClientResponse => new FetchResponse(response);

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
    return (this.#chunks ??= open(this.#response.body ?? []));
  }

  discard(): void {
    // A body that is read, or broken already, refuses to be cancelled.
    (this.#chunks?.return() ?? this.#response.body?.cancel())?.catch(() => {});
  }
}
