import { EventEmitter, once } from "node:events";
import { ok } from "tapir-ts";
import { implement, serve } from "tapir-ts/server";
import type * as z from "zod";
import { api, type Headline } from "./api.js";

const history: z.infer<typeof Headline>[] = [];
const changes = new EventEmitter().setMaxListeners(0);

/** Each follower keeps only its place in the history, so a slow one holds up nobody. */
async function* headlinesAfter(id: number, signal: AbortSignal) {
  for (let seen = Math.min(id, history.length); ; ) {
    const data = history[seen];
    if (data) yield { data, id: String(++seen) };
    // The signal ends the wait when the client goes away or the server stops.
    else await once(changes, "published", { signal });
  }
}

const endpoints = implement(api, {
  publish({ headline }) {
    history.push({ ...headline, at: new Date() });
    changes.emit("published");
    return ok();
  },
  follow: ({ after }, { signal }) => ok(headlinesAfter(after, signal)),
});

const { url } = await serve({ endpoints, port: Number(process.env.PORT ?? 8080) });
console.log(`Try: curl -N ${url}/news
And: curl ${url}/news --json '{"text":"Hello"}'`);
