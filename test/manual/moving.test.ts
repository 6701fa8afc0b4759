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

async function answersOf(url) {
  return {
    found: await (await fetch(`${url}/books/1`)).json(),
    missing: (await fetch(`${url}/books/9`)).status,
    refused: (await (await fetch(`${url}/books/one`)).json()).type,
    added: await (await fetch(`${url}/books`, ADD)).json(),
  };
}

const ONE_ROUTE_MOVED = {
  found: { id: 1, title: "Emma" },
  missing: 404,
  refused: "urn:tapir:refusal:invalid-input",
  added: { id: 2, title: "Kim" },
};

describe("from Express", () => {
  const load = samplesOf("docs/from-express.md");

  test("a moved route and an old one share the app", async () => {
    expect(await answersOf(await listen((await load("app.ts")).app))).toEqual(ONE_ROUTE_MOVED);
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
    expect(await answersOf(await app.listen({ port: 0, host: "127.0.0.1" }))).toEqual(ONE_ROUTE_MOVED);
  });
});
