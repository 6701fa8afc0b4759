import { createClient, unwrap } from "tapir-ts/client";
import { api, moved } from "./api.js";

const cases = {
  results: async (client) => [
    +unwrap(await client.get({ id: 1 })).added,
    (await client.get({ id: 2 })).status,
  ],
  timeout: (client) => client.slow({}, { timeoutMs: 20 }).catch(({ kind }) => kind),
  cookies: async (client) => [
    unwrap(await client.login()).value,
    unwrap(await client.whoAmI({ session: "eve" })),
  ],
  multipart: (client) => client.upload({ form: { file: new File(["ab"], "é.txt") } }).then(unwrap),
  streamedUpload: (client) => client.sum({ numbers: [1, 2, 3] }).then(unwrap),
  async reconnect(client) {
    const found = [];
    for await (const { data } of unwrap(await client.resumed({}, { reconnect: { delayMs: 1 } })))
      found.push(data);
    return found;
  },
  async webSocket(client) {
    const connection = unwrap(await client.double());
    await connection.send(21);
    for await (const answer of connection) return Number(answer);
  },
  redirects: async (client, baseUrl) => [
    unwrap(await client.redirect({ to: "/books/1" })),
    (await createClient(moved, { baseUrl })({ to: "/books/1" })).status,
  ],
};

export default {
  async fetch(request, { baseUrl }) {
    const run = cases[new URL(request.url).pathname.slice(1)];
    return Response.json(await run(createClient(api, { baseUrl }), baseUrl).catch((error) => error.stack));
  },
};
