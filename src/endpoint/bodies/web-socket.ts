import type { Codecs } from "../../codec/codecs.js";
import { parseJson } from "../../codec/json-text.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import type { ReadingLimits } from "../limits.js";
import { checkSchema, definePart, type Part, type Wire } from "../parts/part.js";
import type { Channel, Upgrade } from "../wire/message.js";
import { decodeText } from "./charset.js";
import { itemSerializer } from "./json-item.js";
import { type Cursor, checkSource, mapItems, open, type Source } from "./lazy.js";
import type { Caller } from "./socket/caller.js";
import { channelOf } from "./socket/channel.js";

/** The client's end of a WebSocket. `for await` reads the server's messages, and leaving the loop closes it. */
export interface Connection<Out, In> extends AsyncIterable<In> {
  send(message: Out): Promise<void>;
  /** Sends each message in turn, until there are no more or the socket closes. */
  sendAll(messages: AsyncIterable<Out> | Iterable<Out>): Promise<void>;
  close(): void;
}

/** A WebSocket, as the one success of a GET endpoint. */
export interface Socket<Client extends Schema = Schema, Server extends Schema = Schema> extends Part {
  readonly in: "socket";
  readonly "~wire": Wire;
  readonly client: Schema;
  readonly server: Schema;
  /** The client reaches this code through the part, so that an API with no socket doesn't bundle it. */
  "~channelOf"(socket: object, caller: Caller): Channel;
  /** The logic's value: from the client's messages to the server's. The socket closes when those end. */
  readonly "~sent": (messages: AsyncIterable<Client["_zod"]["output"]>) => AsyncIterable<Sent<Server>>;
  readonly "~received": Connection<Sent<Client>, Server["_zod"]["output"]>;
}

// RFC 6455, section 7.4.1.
const NORMAL = 1000;
const DOES_NOT_FIT = 1007;
const TOO_BIG = 1009;

/**
 * JSON messages both ways: `client` is what the client sends, and `server` what the server sends.
 *
 * @example
 * ```ts
 * import { endpoint, webSocket } from "tapir-ts";
 * import * as z from "zod";
 *
 * endpoint.get("/chat").out(webSocket({ client: z.string(), server: z.object({ text: z.string() }) }));
 * ```
 */
export function webSocket<Client extends Schema, Server extends Schema>(messages: {
  readonly client: Client;
  readonly server: Server;
}): Socket<Client, Server> {
  const client = checkSchema(messages.client, "webSocket()");
  const server = checkSchema(messages.server, "webSocket()");
  const wire: Wire = {
    reader(codecs) {
      const receive = receiver(codecs, server);
      const serialize = itemSerializer(codecs, client);
      return ({ channel, limits }): Connection<unknown, unknown> => {
        if (!channel) throw new Mismatch("Expected a WebSocket");
        const send = async (message: unknown) => channel.send(await serialize(message));
        return {
          send,
          sendAll: (source) => sendAll(source, send, channel),
          close: () => channel.close(NORMAL),
          [Symbol.asyncIterator]: () => receive(channel, limits),
        };
      };
    },
    writer(codecs) {
      const receive = receiver(codecs, client);
      const serialize = itemSerializer(codecs, server);
      return (respond, message) => {
        if (typeof respond !== "function")
          throw new Mismatch("Expected a function from the client's messages to the server's");
        const converse: Upgrade["converse"] = async (channel, limits) => {
          const replies = checkSource(respond(receive(channel, limits)));
          await sendAll(replies, async (reply) => channel.send(await serialize(reply)), channel);
          channel.close(NORMAL);
        };
        message.body = { converse };
      };
    },
  };
  return definePart<Socket<Client, Server>>({
    in: "socket",
    client,
    server,
    "~channelOf": channelOf,
    "~wire": wire,
  });
}

function receiver(
  codecs: Codecs,
  schema: Schema,
): (channel: Channel, limits: ReadingLimits) => Cursor<unknown> {
  const decode = codecs.decoder(schema, "json");
  return (channel, limits) =>
    mapItems(channel, async (data) => {
      try {
        return await decode(
          parseJson(typeof data === "string" ? data : decodeText(data, undefined), limits.depth, schema),
        );
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        // A close frame has room for 123 bytes of reason.
        channel.close(
          error.kind === "too-large" ? TOO_BIG : DOES_NOT_FIT,
          error.message.replace(/[^ -~]/g, "?").slice(0, 123),
        );
        throw channel.blame(error);
      }
    });
}

async function sendAll(
  source: Source<unknown>,
  send: (message: unknown) => Promise<void>,
  channel: Channel,
): Promise<void> {
  const messages = open(source);
  let closed = false;
  const stopped = channel.closed.then(() => {
    closed = true;
    return messages.return();
  });
  // What the source throws while it stops has no one left to hear it.
  stopped.catch(() => {});
  try {
    for await (const message of messages) {
      if (closed) break;
      await send(message);
    }
  } catch (error) {
    if (!closed) throw error;
  }
}
