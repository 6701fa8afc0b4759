import type { Logger, ServerRequest } from "../../endpoint/shared/context.js";
import type { ServerResponse } from "../../endpoint/shared/interceptor.js";
import type { Channel } from "../../endpoint/wire/message.js";

/** All that the pipeline needs of a framework or a runtime, for one request. */
export interface Host {
  readonly method: string;
  /** The path and the query, by which the request is routed. */
  readonly url: string;
  /** Whether the headers say that no body follows. */
  readonly empty: boolean;
  /** The host's logger for this request, with the request's id. */
  readonly log: Logger;
  /** What the host's handler was called with. The first is its own request. */
  readonly args: readonly unknown[];
  /** The request within which this one was made, if it never crossed a network. */
  readonly outer?: Host;
  /** Present if the request is a WebSocket handshake that can be completed. */
  readonly handshake?: Handshake | undefined;
  /** Whether a time limit of the host's own has passed, though its answer may not have gone out yet. */
  readonly timedOut?: boolean;

  describe(): ServerRequest;
  /** Replaces the request's id, in `describe` and in `log`. */
  identify(id: string): void;
  /** `name` is in lower case. Repeated headers come joined. */
  header(name: string): string | undefined;
  capture(name: string): string | string[] | undefined;

  /** A cheaper way than `openBody` to a whole body with no Content-Encoding, where the host has one. */
  takeBody(): Uint8Array | Promise<Uint8Array> | undefined;
  /** Throws if the host has used up the body. */
  openBody(): IncomingBody;

  /** If it throws, none of `head` is kept, so another response can be tried. */
  send(head: ServerResponse, body: string | Uint8Array | OutgoingBody | undefined): void;
  /** Calls back once, when the response is over. `finished` says whether its last byte was written. */
  watch(onClose: (finished: boolean) => void): void;
  /**
   * Only where a hook may send another status than it was given, or answer by itself. It calls back as
   * the head is written, and adds the headers that the callback gives.
   */
  watchHead?(onHead: (status: number) => ServerResponse["headers"] | undefined): void;
  /** Only on a runtime that would drop work once the response is over. */
  keepAlive?(work: Promise<unknown>): void;
  /** Has the connection close after this response, where it would otherwise be kept for another. */
  retire(): void;
  /** Ends the response in a way that the client can't take for its end. */
  breakOff(): void;
}

/** A request's body, as the host has it. */
export interface IncomingBody {
  /** Whether the host has undone the Content-Encoding. */
  readonly decoded: boolean;
  /** Whether these are the bytes that Content-Length counts, and not what a hook has made of them. */
  readonly asSent: boolean;
  /** Gives undefined at the end, and rejects if the body is cut short. Reads don't overlap. */
  read(): Promise<Uint8Array | undefined>;
  /** What is left is thrown away. */
  stop(): void;
}

/** A response's body, made as fast as it is read. */
export interface OutgoingBody {
  /** Gives undefined at the end. If it rejects, the host must break the response off. Reads don't overlap. */
  read(): Promise<string | Uint8Array | undefined>;
}

export interface Handshake {
  /** `onOpen` isn't called if the client has left. */
  complete(head: ServerResponse, messageBytes: number, onOpen: (channel: Channel) => void): void;
}
