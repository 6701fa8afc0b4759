import { Readable } from "node:stream";
import { ok } from "tapir-ts";
import { implement, serve } from "tapir-ts/server";
import type * as z from "zod";
import { api, type Heard } from "./api.js";

const members = new Set<{ room: string; inbox: Readable }>();

function announce(room: string, message: z.infer<typeof Heard>) {
  for (const member of members) {
    // A member who falls this far behind is dropped, so that memory stays bounded.
    if (member.room === room && !member.inbox.push(message)) member.inbox.destroy();
  }
}

const endpoints = implement(api, {
  join: ({ room, name }) =>
    ok((messages) => {
      const inbox = new Readable({ objectMode: true, highWaterMark: 1000, read() {} });
      const member = { room, inbox };
      members.add(member);
      // The inbox is destroyed when the socket closes.
      inbox.once("close", () => members.delete(member));

      const say = (text: string) => announce(room, { from: name, text, at: new Date() });
      const listen = async () => {
        say("(joined)");
        for await (const { text } of messages) say(text);
      };
      // The loop throws for a message that doesn't fit, and for a lost connection.
      listen().catch((error: Error) => inbox.destroy(error));
      return inbox;
    }),
});

const { url } = await serve({ endpoints, port: Number(process.env.PORT ?? 8080) });
console.log(`Try: npx tsx examples/chat/client.ts ${url} Ada`);
