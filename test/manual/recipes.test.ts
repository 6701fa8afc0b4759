import { rawRequest, testClient } from "tapir-ts/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { samplesOf } from "./samples.js";

const load = samplesOf("docs/recipes.md");

async function statusesOf(count, call) {
  const statuses = [];
  while (statuses.length < count) statuses.push((await call()).status);
  return statuses;
}

test.each([1, 2, 3, 4, 5])("pages of %i give each book once", async (limit) => {
  const { api, list, allBooks } = await load("pagination.ts");
  await using client = testClient(api, list);
  const ids = [];
  for await (const { id } of allBooks(client, limit)) ids.push(id);
  expect(ids).toEqual([1, 2, 3, 4]);
});

test("a rule across fields is reported at its field, with its message", async () => {
  const { borrow } = await load("validation.ts");
  await using client = testClient({}, borrow);
  const response = await rawRequest(client, "/loans", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ email: "ada@example.com", from: "2026-03-02", until: "2026-03-01" }),
  });
  expect((await response.json()).errors).toEqual([
    { in: "body", pointer: "/until", message: "Must be after the start" },
  ]);
});

test.each([
  ["edna", "publish", 204],
  ["edna", "remove", 403],
  ["nobody", "publish", 401],
])("%s calls %s and gets %i", async (token, name, status) => {
  const { api, books } = await load("roles.ts");
  await using client = testClient(api, books, { security: { token } });
  expect((await client[name]({ id: "1" })).status).toBe(status);
});

test("a route's own rate limit leaves the other routes open", async () => {
  const { server } = await load("limit-by-address.ts");
  onTestFinished(server.close);
  const statuses = await statusesOf(6, () => fetch(`${server.url}/session`, { method: "POST" }));
  expect(statuses).toEqual([204, 204, 204, 204, 204, 429]);
  expect((await fetch(`${server.url}/search`)).headers.get("x-ratelimit-remaining")).toBe("99");
});

test("a user's quota ends with Retry-After, and is renewed after a minute", async () => {
  const { api, search } = await load("limit-by-user.ts");
  await using client = testClient(api, search, { security: { token: "ada" } });
  vi.useFakeTimers({ toFake: ["Date"], now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await statusesOf(10, client.search)).toEqual(Array(10).fill(204));
  vi.setSystemTime(15_000);
  expect(await client.search()).toMatchObject({ status: 429, error: { seconds: 45 } });
  vi.setSystemTime(60_000);
  expect((await client.search()).status).toBe(204);
});

test("each version has its own responses and its own document", async () => {
  const { api, endpoints } = await load("versions.ts");
  await using client = testClient(api, endpoints);
  expect((await client.v1.get({ id: "1" })).value.author).toBe("Twain and Warner");
  expect((await client.v2.get({ id: "1" })).value.authors).toEqual(["Twain", "Warner"]);
  for (const version of ["v1", "v2"]) {
    const { paths } = await (await rawRequest(client, `/${version}/docs/openapi.json`)).json();
    expect(Object.keys(paths).sort()).toEqual([`/${version}/books/{id}`, `/${version}/count`]);
  }
});
