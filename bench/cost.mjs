// What a request costs the server at a tenth of the limit and at the limit, in a heap of 256 MB.
// Run `npm run build` first. An argument picks the cases whose names contain it.
import { fork } from "node:child_process";
import { once } from "node:events";
import { serve } from "tapir-ts/server";
import { CASES } from "./cost-cases.mjs";

const HEAP_MB = 256;
const ROUNDS = 2;
/** A cost in proportion to the size gives 10, and one in its square gives 100. The rest is room for the collector. */
const MAX_RATIO = 30;
const MAX_REFUSAL_BYTES = 8000;

/** The server's process. It answers each message with what it has used so far. */
async function runServer(name) {
  const { url, close } = await serve({
    endpoints: CASES[name].served,
    host: "127.0.0.1",
    port: 0,
    logger: false,
  });
  process.on("message", () => process.send(process.resourceUsage()));
  process.once("disconnect", () => void close());
  process.send(url);
}

async function measure(name) {
  const { body, headers = { "content-type": "application/json" }, limit = 2 ** 20, status } = CASES[name];
  const server = fork(new URL(import.meta.url), ["--serve", name], {
    execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MB}`],
  });
  const exited = once(server, "exit");
  const died = exited.then(() => Promise.reject(new Error("the server died")));
  const receive = async () => (await Promise.race([once(server, "message"), died]))[0];
  const usage = () => (server.send("usage"), receive());
  const cpuMs = ({ userCPUTime, systemCPUTime }) => (userCPUTime + systemCPUTime) / 1000;
  try {
    const url = await receive();
    // Both sizes send as many bytes in all, so that each pays for its share of the garbage.
    const average = async (bytes, rounds) => {
      const [sent, before] = [body(bytes), await usage()];
      let answerBytes;
      for (let round = 0; round < rounds; round++) {
        const response = await fetch(url, { method: "POST", headers, body: sent });
        answerBytes = (await response.arrayBuffer()).byteLength;
        if (status ? response.status !== status : !response.ok)
          throw new Error(`the answer was ${response.status}`);
      }
      return { ms: (cpuMs(await usage()) - cpuMs(before)) / rounds, answerBytes };
    };
    // So that compiling the code is not counted.
    await average(limit, 1);
    const [small, large] = [await average(Math.floor(limit / 10), 10 * ROUNDS), await average(limit, ROUNDS)];
    return { small, large, peakMb: (await usage()).maxRSS / 1024 };
  } finally {
    if (server.connected) server.disconnect();
    await exited;
  }
}

async function report(name) {
  const { small, large, peakMb } = await measure(name);
  const ratio = large.ms / small.ms;
  const refusal = CASES[name].status ? large.answerBytes : 0;
  const holds = ratio < MAX_RATIO && refusal < MAX_REFUSAL_BYTES;
  const figures = [
    `${small.ms.toFixed(1)} ms`,
    `${large.ms.toFixed(1)} ms`,
    ratio.toFixed(1),
    `${Math.round(peakMb)} MB`,
  ];
  console.log(
    `| ${name} | ${figures.join(" | ")} | ${refusal ? `${refusal} bytes` : ""} |${holds ? "" : " FAILED"}`,
  );
  return holds;
}

const [first = "", second] = process.argv.slice(2);
if (first === "--serve") await runServer(second);
else {
  console.log(`Server CPU for one request, in a heap of ${HEAP_MB} MB, on Node ${process.versions.node}\n`);
  console.log("| request | a tenth of the limit | the limit | ratio | peak RSS | refusal |");
  console.log("| --- | --- | --- | --- | --- | --- |");
  const names = Object.keys(CASES).filter((name) => name.includes(first));
  if (names.length === 0) throw new Error(`No case's name contains "${first}"`);
  for (const name of names) {
    const holds = await report(name).catch((error) => console.log(`| ${name} | FAILED: ${error.message} |`));
    if (!holds) process.exitCode = 1;
  }
}
