import { createClient, unwrap } from "tapir-ts/client";
import { undiciTransport } from "tapir-ts/undici";
import { Pool } from "undici";
import { api } from "../app/api.mjs";
import { order } from "../app/data.mjs";

export function connect(baseUrl, { pooled }) {
  const transport = pooled ? undiciTransport({ dispatcher: new Pool(baseUrl) }) : undefined;
  const client = createClient(api, { baseUrl, transport });
  return {
    hello: async () => unwrap(await client.hello()),
    params: async () => unwrap(await client.page({ id: 42, limit: 20, sort: "title", tenant: "acme" })),
    post: async () => unwrap(await client.order({ order })),
    list: async () => unwrap(await client.books()),
  };
}
