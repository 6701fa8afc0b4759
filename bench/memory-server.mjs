// The server that memory.mjs measures, in a process of its own.
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { endpoint, file, json, multipart, ok, query, stream } from "tapir-ts";
import { toFetchHandler } from "tapir-ts/fetch";
import { toNodeHandler } from "tapir-ts/node";
import { implement, serve } from "tapir-ts/server";
import * as z from "zod";

const CHUNK_BYTES = 65_536;
const size = json(z.int());

const api = {
  up: endpoint.post("/up").in({ bytes: stream() }).out(size),
  down: endpoint
    .get("/down")
    .in({ bytes: query(z.int()) })
    .out(stream()),
  form: endpoint
    .post("/form")
    .in({ form: multipart(z.object({ file: z.file() })) })
    .out(size),
  echo: endpoint.post("/echo").in({ given: file() }).out(file()),
  now: endpoint.get("/now").out(size),
  peak: endpoint.get("/peak").out(size),
};

async function sizeOf(chunks) {
  let bytes = 0;
  for await (const chunk of chunks) bytes += chunk.length;
  return bytes;
}

/** Each chunk is new and written to, as real data would be. One that was shared would hide a backlog. */
function* chunksOf(bytes) {
  for (let sent = 0; sent < bytes; sent += CHUNK_BYTES) yield Buffer.alloc(CHUNK_BYTES, 1);
}

const endpoints = implement(api, {
  up: async ({ bytes }) => ok(await sizeOf(bytes)),
  down: ({ bytes }) => ok(chunksOf(bytes)),
  form: async ({ form }) => ok(await sizeOf(form.file.stream())),
  echo: ({ given }) => ok(given),
  now: () => ok(process.memoryUsage.rss()),
  peak: () => ok(process.resourceUsage().maxRSS * 1024),
});

const options = { limits: { uploadBytes: Infinity }, logger: false };

async function listen(listener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

/** What a framework such as Next.js does to run a fetch handler on Node. */
const throughFetch = (handler) => async (incoming, outgoing) => {
  const { method, headers, url } = incoming;
  const body = method === "GET" ? undefined : ReadableStream.from(incoming);
  const response = await handler(
    new Request(`http://${headers.host}${url}`, { method, headers, body, duplex: "half" }),
  );
  outgoing.writeHead(response.status, [...response.headers].flat());
  await pipeline(Readable.from(response.body, { objectMode: false }), outgoing);
};

const HOSTS = {
  serve: () => serve({ endpoints, ...options, port: 0, host: "127.0.0.1" }),
  toNodeHandler: () => listen(toNodeHandler(endpoints, options)),
  toFetchHandler: () => listen(throughFetch(toFetchHandler(endpoints, options))),
};

const { url, close } = await HOSTS[process.argv[2]]();
process.once("disconnect", () => void close());
process.send(url);
