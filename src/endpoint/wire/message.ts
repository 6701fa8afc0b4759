import type { Awaitable } from "../../codec/awaitable.js";
import type { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { ReadingLimits } from "../limits.js";

// A part reads itself from an `Incoming` and writes itself to an `Outgoing`. It can't tell a request
// from a response, so the server and the client run the same code and can't disagree.

/** A request as the server has it, or a response as the client has it. */
export interface Incoming {
  readonly limits: ReadingLimits;
  readonly content: Content;
  /** The WebSocket, once a response has opened one. */
  readonly channel?: Channel | undefined;
  /** `name` is in lower case. Repeated headers come joined. */
  header(name: string): string | undefined;
  /** The lines of `Set-Cookie`, which can't be joined. */
  setCookies(): readonly string[];
  /** Only a request has a query and captures. */
  query?(): Query;
  /** A capture's decoded text, or the segments of `{*rest}`. */
  capture?(name: string): string | string[] | undefined;
}

/** A request's query. Only the server implements it, so a client's bundle has no code that reads one. */
export interface Query {
  /** A parameter's wire form, or undefined if nothing was sent for it. */
  read(use: QueryUse, maxDepth: number): unknown;
}

/** How a parameter is spelled, in OpenAPI's terms. */
export interface Styled {
  readonly schema: Schema;
  readonly style: string;
  readonly explode: boolean;
}

/** Another part of the same message, under its name on the wire. */
export interface Neighbour {
  readonly name: string;
  readonly part:
    | ({ readonly in: "query" } & Styled)
    | { readonly in: "path" | "header" | "cookie" | "set-cookie" | "security" | "body" | "socket" };
}

/** One query parameter of one endpoint. */
export interface QueryUse extends Styled {
  readonly name: string;
  readonly beside: readonly Neighbour[];
}

/** An incoming body, free of its content coding. Each way of reading it enforces its own limit. */
export interface Content {
  /** Whether the headers already say that there are no bytes. */
  readonly empty: boolean;
  bytes(): Awaitable<Uint8Array>;
  chunks(): AsyncIterable<Uint8Array>;
  /** The body as an upload, which may be backed by a temporary file. */
  blob(): Promise<Blob>;
  /** Only a request is split as it arrives, within its limits. */
  parts?(): Promise<readonly ContentPart[]>;
  /** The error to throw at whoever reads a lazy body that turns out not to fit. */
  blame(mismatch: Mismatch): Error;
}

/** One part of a multipart body. */
export interface ContentPart {
  readonly name: string;
  readonly filename: string | undefined;
  readonly data: Blob;
}

/** A request as the client builds it, or a response as the server does. */
export interface Outgoing {
  /** Only a response has one. */
  readonly status?: number;
  /** By lower-case name. Only `set-cookie` has a list. */
  readonly headers: Record<string, string | string[]>;
  body: Payload | undefined;
  /** Escaped `name=value` pairs. */
  query?: string[];
  /** Each capture's escaped text. */
  captures?: Record<string, string>;
  /** The index of the one format in which the body must go. */
  format?: number;
  /** Picks the preferred one of the media types that the value can have, by its index. The first is the default. */
  choose?: (mediaTypes: readonly string[]) => number;
}

/** What is sent as a body. An async iterable is lazy: it is read as fast as the other side takes it. */
export type Payload = string | Uint8Array | Blob | AsyncIterable<string | Uint8Array> | Upgrade;

/** The body of a 101 response: what to do with the WebSocket once it is open. */
export interface Upgrade {
  converse(channel: Channel, limits: ReadingLimits): Promise<void>;
}

/** An open WebSocket. Iterating gives its messages; it ends at a normal close and throws at any other. */
export interface Channel extends AsyncIterable<string | Uint8Array> {
  /** Resolves when the socket can take more. */
  send(text: string): Promise<void>;
  close(code: number, reason?: string): void;
  /** Resolves when the socket has closed, in whatever way. */
  readonly closed: Promise<void>;
  /** The error to throw at whoever reads a message that doesn't fit. */
  blame(mismatch: Mismatch): Error;
}

/** The comment with which a server that is stopping ends an event stream, so that a client can tell it from the end. */
export const SHUTDOWN_COMMENT = "shutting down";
