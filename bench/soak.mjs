// Sends mixed requests to a server with a small heap, and checks that it loses count of none and keeps nothing.
//
//   npm run build && node bench/soak.mjs [--requests 200000] [--counts-only]
import { parseArgs } from "node:util";
import { sendMix } from "./soak/load.mjs";
import { startServer } from "./soak/process.mjs";

const MAX_HEAP_DRIFT = 0.1;

const { values } = parseArgs({
  options: { requests: { type: "string", default: "200000" }, "counts-only": { type: "boolean" } },
});
const requests = Number(values.requests);
if (!Number.isInteger(requests) || requests < 1000) throw new Error("--requests must be 1000 or more");
const tenth = Math.round(requests / 10);

function check(name, figure, holds) {
  console.log(`${name}: ${figure}${holds ? "" : "  FAILED"}`);
  if (!holds) process.exitCode = 1;
}

const checkNone = (name, count) => check(name, count, count === 0);
const inMib = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

const server = await startServer();
try {
  const tally = { answered: 0, wrong: [] };
  await sendMix(server.port, 0, tenth, tally);
  const early = await server.atRest();
  await sendMix(server.port, tenth, requests, tally);
  const last = await server.atRest();
  const { received, counted, spansStarted, spansEnded } = last;

  console.log(`${requests} requests, on Node ${process.versions.node}`);
  for (const complaint of new Set(tally.wrong)) console.log(complaint);
  checkNone("wrong answers", tally.wrong.length);
  // One that is cut off within its headers never becomes a request.
  check("requests received", received, received >= tally.answered && received <= requests);
  check("requests counted", `${counted} ${JSON.stringify(last.byStatus)}`, counted === received);
  checkNone("active gauge", last.active);
  check(
    "spans ended",
    `${spansEnded} of ${spansStarted}`,
    spansEnded === received && spansStarted === received,
  );
  checkNone("producers left running", last.producers);
  checkNone("temporary files left", last.files);
  checkNone("sockets left", last.sockets);
  checkNone("file descriptors gained", last.descriptors);
  if (!values["counts-only"]) {
    const ratio = last.heap / early.heap;
    const figures = `${inMib(early.heap)} after ${tenth}, ${inMib(last.heap)} at the end, ratio ${ratio.toFixed(3)}`;
    check("heap", figures, Math.abs(ratio - 1) <= MAX_HEAP_DRIFT);
  }
} finally {
  const exit = await server.stop();
  check("the server's exit", exit, exit === 0);
}
