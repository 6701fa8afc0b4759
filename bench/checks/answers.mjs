import assert from "node:assert/strict";
import { order } from "../app/data.mjs";
import { WORKLOADS } from "../app/workloads.mjs";

const { params, guarded } = WORKLOADS;

const withLastLine = (workload, fields) => ({
  ...WORKLOADS[workload],
  body: JSON.stringify({ ...order, lines: order.lines.with(-1, { ...order.lines.at(-1), ...fields }) }),
});

const BAD_REQUESTS = {
  "a path parameter that is no integer": { ...params, path: "/shelves/4.5?limit=20&sort=title" },
  "a limit over the maximum": { ...params, path: "/shelves/42?limit=101&sort=title" },
  "an unknown sort": { ...params, path: "/shelves/42?limit=20&sort=colour" },
  "a missing header": { ...params, headers: {} },
  "a quantity of 0": withLastLine("post", { quantity: 0 }),
  "a malformed SKU": withLastLine("post", { sku: "none" }),
};

const BAD_DOMAIN_REQUESTS = {
  "a malformed SKU in the domain's order": withLastLine("domain-post", { sku: "none" }),
  "an unknown token": { ...guarded, headers: { authorization: "Bearer other" }, refusal: 401 },
  "a missing token": { ...guarded, headers: {}, refusal: 401 },
};

/** Only a user's function finds these, and Fastify's schemas have none. */
const BAD_TO_FUNCTIONS = { "a repeated SKU": withLastLine("domain-post", { sku: order.lines[0].sku }) };

export async function send(server, { path, method, headers, body }) {
  const response = await fetch(server.url + path, {
    method,
    headers,
    body,
    signal: AbortSignal.timeout(30_000),
  });
  return { status: response.status, text: await response.text() };
}

/** The same bytes as every other contender, or for a refusal the same status. */
export async function checkAnswerTo(server, request, what = `${request.method} ${request.path}`) {
  const { status, text } = await send(server, request);
  assert.ok(
    request.refusal ? status === request.refusal : status === 200 && text === JSON.stringify(request.answer),
    `${server.name} gave a wrong answer to ${what}: ${status} …${text.slice(-300)}`,
  );
}

export const checkAnswer = (server, workload) => checkAnswerTo(server, WORKLOADS[workload]);

export async function checkBadRequests(server) {
  const { domain } = server.settings;
  const requests = {
    ...BAD_REQUESTS,
    ...(domain && BAD_DOMAIN_REQUESTS),
    ...(domain && server.name === "tapir" && BAD_TO_FUNCTIONS),
  };
  for (const [fault, request] of Object.entries(requests))
    await checkAnswerTo(server, { refusal: 400, ...request }, fault);
}

/** If the server has fillers or linked schemas. */
export async function checkLastFiller(server) {
  const count = server.settings.fillers ?? server.settings.linked;
  if (!count) return;
  const answer = { id: 1, [`name${count - 1}`]: "a", tags: [] };
  if (server.settings.linked) answer.a = { id: 2, name0: "b", tags: [] };
  const { headers } = WORKLOADS.post;
  await checkAnswerTo(server, {
    method: "PUT",
    path: `/shelves${count - 1}/1`,
    headers,
    body: JSON.stringify(answer),
    answer,
  });
}

/** Leaves the server's lists spoilt. */
export async function checkResponsesAreChecked(server) {
  const lists = ["list", "dated-list", ...(server.settings.domain ? ["domain-list", "drizzle-list"] : [])];
  await server.ask("spoilLists", { password: "undeclared" });
  for (const list of lists)
    await checkAnswerTo(server, WORKLOADS[list], `a ${list} with an undeclared field`);
  await server.ask("spoilLists", { id: 1.5 });
  for (const list of lists)
    await checkAnswerTo(server, { ...WORKLOADS[list], refusal: 500 }, `a ${list} that breaks its schema`);
}

export async function checkCalls(client) {
  for (const workload of client.workloads) {
    const value = await client.ask("call", workload);
    assert.deepEqual(value, WORKLOADS[workload].answer, `${client.name} gave a wrong value for ${workload}.`);
  }
}
