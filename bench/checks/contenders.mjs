import assert from "node:assert/strict";
import { CONTENDERS } from "../contenders.mjs";
import { withProcesses } from "../harness/launch.mjs";
import { checkAnswers, checkCalls, checkResponsesAreChecked, send } from "./answers.mjs";
import { checkMetrics, checkSpan } from "./telemetry.mjs";

/** Throws unless all do the same work. It has processes of its own, since bad requests would sway the JIT. */
export async function checkContenders(suites, { measured: core, load }) {
  const workloads = new Map(
    suites.flatMap((suite) => suite.contenders.map((each) => [each, suite.workloads])),
  );
  for (const contender of workloads.keys()) {
    console.error(`checking ${contender.name}`);
    await withProcesses(async (launch) => {
      if (contender.role === "server") return checkServer(await launch(contender, { core }), contender);
      const { url: baseUrl } = await launch(CONTENDERS.fastify, { core: load });
      return checkCalls(await launch(contender, { core, baseUrl }), workloads.get(contender));
    });
  }
}

async function checkServer(server, { name, settings }) {
  await checkAnswers(server);
  if (settings.fillers) await checkFiller(server, settings.fillers - 1);
  if (name.endsWith("-metrics")) await checkMetrics(server);
  if (name.endsWith("-tracing")) await checkSpan(server);
  if (name.startsWith("tapir")) await checkResponsesAreChecked(server);
}

async function checkFiller(server, index) {
  const body = JSON.stringify({ id: 1, [`name${index}`]: "a", tags: [] });
  const headers = { "content-type": "application/json" };
  const answer = await send(server, { method: "PUT", path: `/shelves${index}/1`, headers, body });
  assert.deepEqual(answer, { status: 200, text: body }, `${server.name} doesn't serve its last filler.`);
}
