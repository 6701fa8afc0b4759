import { once } from "node:events";
import express from "express";
import { toNodeHandler } from "tapir-ts/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { samplesOf } from "./samples.js";

const ADD = { method: "POST", headers: { "content-type": "application/json" }, body: '{"title":"Kim"}' };

async function listen(app) {
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function expectOneRouteMoved(url) {
  expect(await (await fetch(`${url}/books/1`)).json()).toEqual({ id: 1, title: "Emma" });
  expect((await fetch(`${url}/books/9`)).status).toBe(404);
  expect((await (await fetch(`${url}/books/one`)).json()).type).toBe("urn:tapir:refusal:invalid-input");
  const added = await fetch(`${url}/books`, ADD);
  expect([added.status, await added.json()]).toEqual([201, { id: 2, title: "Kim" }]);
}

describe("from Express", () => {
  const load = samplesOf("docs/from-express.md");

  test("a moved route and an old one share the app", async () => {
    await expectOneRouteMoved(await listen((await load("app.ts")).app));
  });

  test("a moved route minds the case of its path, and sends no ETag", async () => {
    const before = await listen(express().use((await load("routes.ts")).routes));
    const after = await listen(express().use(toNodeHandler((await load("endpoints.ts")).getBook)));
    const observe = async (url) => [
      (await fetch(`${url}/BOOKS/1`)).status,
      (await fetch(`${url}/books/1`)).headers.has("etag"),
    ];
    expect([await observe(before), await observe(after)]).toEqual([
      [200, true],
      [404, false],
    ]);
  });

  test("the logic gets the user that Express's middleware has found", async () => {
    const { appWith } = await load("me.ts");
    const url = await listen(
      appWith((request, response, next) => {
        response.locals.user = request.query.as;
        next();
      }),
    );
    expect(await (await fetch(`${url}/me?as=ada`)).text()).toBe("ada");
    expect((await fetch(`${url}/me`)).status).toBe(401);
  });
});

describe("from Fastify", () => {
  const load = samplesOf("docs/from-fastify.md");

  test("a moved route and an old one share the app", async () => {
    const { app } = await load("app.ts");
    onTestFinished(() => app.close());
    await expectOneRouteMoved(await app.listen({ port: 0, host: "127.0.0.1" }));
  });
});
