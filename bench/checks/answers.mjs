import assert from "node:assert/strict";
import { order } from "../app/data.mjs";
import { WORKLOADS } from "../app/workloads.mjs";

const { params, post } = WORKLOADS;

const withLastLine = (fields) => ({
  ...post,
  body: JSON.stringify({ ...order, lines: order.lines.with(-1, { ...order.lines.at(-1), ...fields }) }),
});

const BAD_REQUESTS = {
  "a capture that is no integer": { ...params, path: "/shelves/4.5?limit=20&sort=title" },
  "a limit over the maximum": { ...params, path: "/shelves/42?limit=101&sort=title" },
  "an unknown sort": { ...params, path: "/shelves/42?limit=20&sort=colour" },
  "a missing header": { ...params, headers: {} },
  "a quantity of 0": withLastLine({ quantity: 0 }),
  "a malformed SKU": withLastLine({ sku: "none" }),
};

export async function send(server, { path, method, headers, body }) {
  const response = await fetch(server.url + path, {
    method,
    headers,
    body,
    signal: AbortSignal.timeout(30_000),
  });
  return { status: response.status, text: await response.text() };
}

export async function checkAnswer(server, workload, despite = "") {
  const { status, text } = await send(server, WORKLOADS[workload]);
  assert.ok(
    status === 200 && text === JSON.stringify(WORKLOADS[workload].answer),
    `${server.name} gave a wrong answer to ${workload}${despite}: ${status} …${text.slice(-300)}`,
  );
}

/** The same bytes for each workload, and a 400 for each bad request. */
export async function checkAnswers(server) {
  for (const workload of Object.keys(WORKLOADS)) await checkAnswer(server, workload);
  for (const [fault, request] of Object.entries(BAD_REQUESTS)) {
    const { status } = await send(server, request);
    assert.equal(status, 400, `${server.name} gave ${status} for ${fault}.`);
  }
}

/** Leaves the server's lists spoilt. */
export async function checkResponsesAreChecked(server) {
  const lists = ["list", "dated-list"];
  await server.ask("spoilLists", { password: "undeclared" });
  for (const list of lists) await checkAnswer(server, list, " with an undeclared field");
  await server.ask("spoilLists", { id: 1.5 });
  for (const list of lists) {
    const { status } = await send(server, WORKLOADS[list]);
    assert.equal(status, 500, `${server.name} gave ${status} for a ${list} that breaks its schema.`);
  }
}

export async function checkCalls(client, workloads) {
  for (const workload of workloads) {
    const value = await client.ask("call", workload);
    assert.deepEqual(value, WORKLOADS[workload].answer, `${client.name} gave a wrong value for ${workload}.`);
  }
}
