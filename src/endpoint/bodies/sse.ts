import { parseJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import { checkSchema, misuse } from "../parts/part.js";
import type { EventReading, Progress, ServerEvent } from "./events/event.js";
import { keptAlive } from "./events/keep-alive.js";
import { parseEvents } from "./events/parse.js";
import { endingWith, isOneLine, printEvent } from "./events/print.js";
import { resumed } from "./events/resume.js";
import { type Body, defineBody, type Format, setBody } from "./format.js";
import { forbidTransforms, itemSerializer } from "./json-item.js";
import { atIndex, checkSource, cursor, mapItems, readLazily } from "./lazy.js";

export type { ServerEvent };

/** What `sse()` can be given. */
export interface SseOptions {
  /** How long the stream may be idle before a comment is sent to keep it open. 5 s by default. */
  readonly keepAliveMs?: number;
  /** The plain text of a last event, such as "[DONE]". The server sends it, and it ends the client's loop. */
  readonly done?: string | undefined;
}

type EventsFormat = Format & Pick<SseOptions, "done">;

/** The text of an event stream's last event, if it declares one. */
export const doneOf = (format: EventsFormat): string | undefined => format.done;

const EVENT_STREAM = "text/event-stream";

/** Bun cuts a response that has been idle for 8 to 12 s. */
const KEEP_ALIVE_MS = 5000;

/**
 * Server-sent events, whose data is JSON. To resume a stream, declare `Last-Event-ID` as an input.
 *
 * @example
 * ```ts
 * import { endpoint, header, sse } from "tapir-ts";
 * import * as z from "zod";
 *
 * const prices = endpoint
 *   .get("/prices")
 *   .in({ after: header("last-event-id", z.int().default(0)) })
 *   .out(sse(z.object({ price: z.number() })));
 * ```
 */
export function sse<T extends Schema>(
  schema: T,
  { keepAliveMs = KEEP_ALIVE_MS, done }: SseOptions = {},
): Body<
  AsyncIterable<ServerEvent<Sent<T>>> | Iterable<ServerEvent<Sent<T>>>,
  AsyncIterable<ServerEvent<T["_zod"]["output"]>>
> {
  checkSchema(schema, "sse()");
  const format: EventsFormat = {
    mediaType: EVENT_STREAM,
    shape: "events",
    schema,
    medium: "json",
    ...(done !== undefined && { done }),
    "~wire": {
      fault({ output, schemaFaultOf }) {
        if (!(keepAliveMs > 0 && keepAliveMs < 2 ** 31))
          return misuse("needs a keepAliveMs above 0 and below 2^31.");
        if (done !== undefined && !(done && isOneLine(done) && done === done.trim()))
          return misuse('needs one line of text for done, with no space at either end, such as "[DONE]".');
        return output
          ? schemaFaultOf(schema, { medium: "json", output })
          : misuse("can only be an output. Use ndjson().");
      },
      reader(codecs) {
        const decode = codecs.decoder(schema, "json");
        return ({ content, limits }): EventReading => {
          const progress: Progress = {};
          let closed = false;
          async function* events(chunks: AsyncIterable<Uint8Array>) {
            let index = 0;
            for await (const event of parseEvents(chunks, limits.itemBytes, progress)) {
              if (event.data === done) return;
              const data = await atIndex(index++, () => decode(parseJson(event.data, limits.depth, schema)));
              yield { ...event, data };
            }
            if (done === undefined || closed) return;
            progress.interrupted = true;
            throw new Mismatch(`The stream ended before its last event, ${done}`);
          }
          const reading = readLazily(content, events);
          const close = () => {
            closed = true;
            return reading.return();
          };
          const stream: EventReading = {
            ...cursor(() => reading.next(), close),
            "~progress": progress,
            "~resumed": (reconnection) => resumed(stream, reconnection),
          };
          return stream;
        };
      },
      writer(codecs) {
        const serialize = itemSerializer(codecs, schema);
        const print = (item: unknown, index: number) =>
          atIndex(index, async () => {
            const event = (item ?? {}) as ServerEvent<unknown>;
            const data = await serialize(event.data);
            if (data === done) throw new Mismatch("An event's data can't be the text that ends the stream");
            return printEvent({ ...event, data });
          });
        return (value, message) => {
          message.headers["cache-control"] ??= "no-cache";
          forbidTransforms(message);
          // nginx would hold events back until its buffer is full.
          message.headers["x-accel-buffering"] ??= "no";
          const events = mapItems(checkSource(value), print);
          const all = done === undefined ? events : endingWith(events, printEvent({ data: done }));
          setBody(message, keptAlive(all, keepAliveMs), EVENT_STREAM);
        };
      },
    },
  };
  return defineBody(format);
}
