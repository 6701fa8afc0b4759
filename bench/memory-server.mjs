// The server that memory.mjs measures, in a process of its own.
import { endpoint, file, json, multipart, ok, query, stream } from "tapir-ts";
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

const limits = { uploadBytes: Infinity };
const { url, close } = await serve({ endpoints, limits, port: 0, host: "127.0.0.1", logger: false });
process.once("disconnect", () => void close());
process.send(url);
