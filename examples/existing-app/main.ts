import { fastify } from "fastify";
import { ok } from "tapir-ts";
import { fastifyOf, implement, toFastify } from "tapir-ts/server";
import type * as z from "zod";
import { api, type Note } from "./api.js";

// The app as it was: its own sign-in hook, and its own routes.
const app = fastify().decorateRequest("user", "");
const sessions = new Map([["secret", "Ada"]]);

app.addHook("onRequest", async (request, reply) => {
  const user = sessions.get(String(request.headers["x-session"]));
  if (!user) return reply.code(401).send({ error: "sign in first" });
  request.setDecorator("user", user);
});
app.get("/hello", (request) => `Hello, ${request.getDecorator<string>("user")}`);

// The endpoints are ordinary routes of that app, so its hook runs for them too.
const notes: z.infer<typeof Note>[] = [];
const endpoints = implement(api, {
  list: () => ok(notes),
  add({ note }, context) {
    const added = { ...note, author: fastifyOf(context).request.getDecorator<string>("user") };
    notes.push(added);
    return ok(added);
  },
});
await app.register(toFastify(endpoints), { prefix: "/api" });

const url = await app.listen({ port: Number(process.env.PORT ?? 8080) });
console.log(`Try: curl ${url}/api/notes -H "X-Session: secret" --json '{"text":"Hello"}'`);
