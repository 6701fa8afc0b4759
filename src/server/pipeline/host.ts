import type { Readable } from "node:stream";
import type { Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { Channel } from "../../endpoint/wire/message.js";

/** All that the pipeline needs of a framework, for one request. */
export interface Host {
  readonly method: string;
  readonly url: string;
  readonly headers: ServerRequest["headers"];
  /** Whether the headers say that no body follows. */
  readonly empty: boolean;
  /** Whether the request is a WebSocket handshake that can be completed. */
  readonly upgrading: boolean;
  /** The framework's logger for this request, with the request's id. */
  readonly log: Logger;
  describe(): ServerRequest;
  capture(name: string): string | string[] | undefined;
  /** Takes the whole body, if all of it has arrived and it has no Content-Encoding. */
  takeBody(): Uint8Array | undefined;
  /** The unread body, and whether the framework has already undone its Content-Encoding. */
  openBody(): { readonly stream: Readable; readonly decoded: boolean };
  /** Calls back once, when the response is over. `finished` says whether its last byte was written. */
  watch(onClose: (finished: boolean) => void): void;
  /** If it throws, none of `head` is kept, so another response can be tried. */
  send(head: ServerResponse, body: string | Uint8Array | Readable | undefined): void;
  /** Completes a WebSocket handshake. `onOpen` isn't called if the client has left. */
  upgrade(head: ServerResponse, messageBytes: number, onOpen: (channel: Channel) => void): void;
  /** Has the connection close after this response, where it would otherwise be kept for another. */
  retire(): void;
  /** Ends the response in a way that the client can't take for its end. */
  breakOff(): void;
}
