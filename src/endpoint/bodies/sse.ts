import { createParser, type EventSourceMessage } from "eventsource-parser";
import { parseJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import { schemaFaultOf } from "../../codec/soundness.js";
import type { Sent } from "../../codec/types.js";
import { checkSchema, misuse } from "../parts/part.js";
import { decodeChunks } from "./charset.js";
import { type Body, defineBody, setBody } from "./format.js";
import { itemSerializer, itemTooLarge } from "./json-item.js";
import { atIndex, type Cursor, checkSource, cursor, mapItems, readLazily } from "./lazy.js";

/** One event of an event stream. */
export interface ServerEvent<T> {
  data: T;
  /** What a client that reconnects sends back as `Last-Event-ID`. */
  id?: string | undefined;
  event?: string | undefined;
  /** How many milliseconds a browser waits before it reconnects. */
  retry?: number | undefined;
}

/** What `sse()` can be given. */
export interface SseOptions {
  /** How long the stream may be idle before a comment is sent to keep it open. 15 s by default. */
  readonly keepAliveMs?: number;
}

const EVENT_STREAM = "text/event-stream";

/** Server-sent events, whose data is JSON. To resume, declare `header("last-event-id", …)` as an input. */
export function sse<T extends Schema>(
  schema: T,
  { keepAliveMs = 15_000 }: SseOptions = {},
): Body<
  AsyncIterable<ServerEvent<Sent<T>>> | Iterable<ServerEvent<Sent<T>>>,
  AsyncIterable<ServerEvent<T["_zod"]["output"]>>
> {
  checkSchema(schema, "sse()");
  return defineBody({
    mediaType: EVENT_STREAM,
    shape: "events",
    schema,
    medium: "json",
    "~wire": {
      fault({ output }) {
        if (!(keepAliveMs > 0 && keepAliveMs < 2 ** 31))
          return misuse("needs a keepAliveMs above 0 and below 2^31.");
        return output
          ? schemaFaultOf(schema, { medium: "json", output })
          : misuse("can only be an output. Use ndjson().");
      },
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return ({ content, limits }) => {
          async function* events(chunks: AsyncIterable<Uint8Array>) {
            let index = 0;
            for await (const event of parseEvents(chunks, limits.itemBytes)) {
              yield {
                ...event,
                data: await atIndex(index++, () => decode(parseJson(event.data, limits.depth))),
              };
            }
          }
          return readLazily(content, events);
        };
      },
      writer(codecs) {
        const serialize = itemSerializer(codecs, schema);
        const print = (item: unknown, index: number) =>
          atIndex(index, async () => {
            const { data, ...fields } = (item ?? {}) as ServerEvent<unknown>;
            return `${printFields(fields)}data: ${await serialize(data)}\n\n`;
          });
        return (value, message) => {
          message.headers["cache-control"] ??= "no-cache";
          // nginx would hold events back until its buffer is full.
          message.headers["x-accel-buffering"] ??= "no";
          setBody(message, keptAlive(mapItems(checkSource(value), print), keepAliveMs), EVENT_STREAM);
        };
      },
    },
  });
}

function printFields({ id, event, retry }: Omit<ServerEvent<unknown>, "data">): string {
  if (!(isOneLine(id) && isOneLine(event)))
    throw new Mismatch("An event's id and name must each be one line of text");
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0))
    throw new Mismatch("An event's retry must be a whole number");
  return Object.entries({ id, event, retry })
    .map(([name, value]) => (value === undefined ? "" : `${name}: ${value}\n`))
    .join("");
}

// A browser ignores an id that holds NUL.
const isOneLine = (text: unknown = "") =>
  typeof text === "string" && !/[\r\n]/.test(text) && !text.includes("\0");

/** Passes events on, and gives a comment whenever none has come for `idleMs`. */
function keptAlive(events: Cursor<string>, idleMs: number): Cursor<string> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let awaited: Promise<IteratorResult<string>> | undefined;
  let arrived = false;
  let wake = () => {};
  const arrive = () => {
    arrived = true;
    wake();
  };
  const next = async () => {
    if (!awaited) {
      arrived = false;
      awaited = events.next();
      // Not `Promise.race`, which would add a reaction to the awaited event at every comment.
      awaited.then(arrive, arrive);
    }
    if (!arrived) {
      await new Promise<void>((resolve) => {
        timer = setTimeout((wake = resolve), idleMs);
        // It is the connection that keeps a process alive.
        timer.unref?.();
      });
    }
    clearTimeout(timer);
    if (!arrived) return { value: ": keep-alive\n\n" };
    const event = awaited;
    awaited = undefined;
    return event;
  };
  return cursor(next, () => {
    clearTimeout(timer);
    return events.return();
  });
}

async function* parseEvents(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
): AsyncGenerator<ServerEvent<string>> {
  const ready: ServerEvent<string>[] = [];
  let retry: number | undefined;
  const onEvent = ({ data, id, event }: EventSourceMessage) => {
    if (data.length > limit) throw itemTooLarge(limit);
    ready.push({
      data,
      ...(id !== undefined && { id }),
      ...(event && { event }),
      ...(retry !== undefined && { retry }),
    });
    retry = undefined;
  };
  const parser = createParser({
    onEvent,
    onRetry: (ms) => (retry = ms),
    maxBufferSize: limit,
    onError(error) {
      if (error.type === "max-buffer-size-exceeded") throw itemTooLarge(limit);
    },
  });
  for await (const text of decodeChunks(chunks, undefined)) {
    parser.feed(text);
    yield* ready.splice(0);
  }
}
