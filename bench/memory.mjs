// What a large transfer adds to the server's peak RSS, beside a tenth of it. Run `npm run build` first.
// Name some hosts to measure only those: `node bench/memory.mjs toNodeHandler`.
import { fork } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";

const HOSTS = ["serve", "toNodeHandler", "toFetchHandler"];

const MIB = 2 ** 20;
const [SMALL, LARGE] = [100 * MIB, 1024 * MIB];
const MAX_ADDED = 100 * MIB;
/** Memory that grew with the input would give 10. The rest is room for when the collector happens to run. */
const MAX_RATIO = 2;
const SLOW_BYTES_PER_MS = 128 * 1024;

const CHUNK = Buffer.alloc(65_536, 1);
const FORM_START = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n';

function* bodyOf(bytes, start = "", end = "") {
  yield start;
  for (let sent = 0; sent < bytes; sent += CHUNK.length) yield CHUNK;
  yield end;
}

async function send(url, body, type = "application/octet-stream") {
  const outgoing = request(url, {
    method: body ? "POST" : "GET",
    headers: { "content-type": type },
    agent: false,
  });
  const [[response]] = await Promise.all([once(outgoing, "response"), pipeline(body ?? [], outgoing)]);
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}`);
  return response;
}

const numberIn = async (response) => Number(Buffer.concat(await response.toArray()));

/** Pauses for a second, which is time enough to produce hundreds of megabytes, and then reads at a set pace. */
async function readSlowly(response) {
  await setTimeout(1000);
  const start = performance.now();
  let bytes = 0;
  for await (const chunk of response) {
    bytes += chunk.length;
    const ahead = bytes / SLOW_BYTES_PER_MS - (performance.now() - start);
    if (ahead > 5) await setTimeout(ahead);
  }
  return bytes;
}

// Each gives the number of bytes that arrived.
const TRANSFERS = {
  "a stream up": async (url, bytes) => numberIn(await send(`${url}/up`, bodyOf(bytes))),
  "a stream down to a slow reader": async (url, bytes) =>
    readSlowly(await send(`${url}/down?bytes=${bytes}`)),
  "a multipart upload": async (url, bytes) =>
    numberIn(
      await send(`${url}/form`, bodyOf(bytes, FORM_START, "\r\n--b--"), "multipart/form-data; boundary=b"),
    ),
  "a file sent back to a slow reader": async (url, bytes) =>
    readSlowly(await send(`${url}/echo`, bodyOf(bytes))),
};

async function addedBy(host, transfer, bytes) {
  const server = fork(new URL("memory-server.mjs", import.meta.url), [host]);
  try {
    const [url] = await once(server, "message");
    const rss = async (when) => numberIn(await send(`${url}/${when}`));
    // So that loading and compiling the code is not counted.
    await transfer(url, 2 * MIB);
    const before = await rss("now");
    const arrived = await transfer(url, bytes);
    if (arrived !== bytes) throw new Error(`${arrived} of ${bytes} bytes arrived`);
    return (await rss("peak")) - before;
  } finally {
    server.disconnect();
    await once(server, "exit");
  }
}

async function cellOf(host, transfer) {
  const [small, large] = [await addedBy(host, transfer, SMALL), await addedBy(host, transfer, LARGE)];
  const holds = large < MAX_ADDED && large < small * MAX_RATIO;
  if (!holds) process.exitCode = 1;
  return `${Math.round(large / MIB)} (${Math.round(small / MIB)})${holds ? "" : " FAILED"}`;
}

const hosts = process.argv.length > 2 ? process.argv.slice(2) : HOSTS;
const unknown = hosts.find((host) => !HOSTS.includes(host));
if (unknown) throw new Error(`There is no host "${unknown}". Pick from ${HOSTS.join(", ")}.`);

const line = (cells) => console.log(`| ${cells.join(" | ")} |`);
console.log(
  `MiB added to the server's peak RSS by 1 GiB (and by 100 MiB), on Node ${process.versions.node}\n`,
);
line(["Transfer", ...hosts.map((host) => `\`${host}\``)]);
line(["---", ...hosts.map(() => "---:")]);
// The hosts run side by side. Each has a process of its own, so none adds to another's figure.
for (const [name, transfer] of Object.entries(TRANSFERS))
  line([name, ...(await Promise.all(hosts.map((host) => cellOf(host, transfer))))]);
