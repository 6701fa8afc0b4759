import express from "express";
import { endpoint } from "tapir-ts";
import { toNodeHandler } from "tapir-ts/node";
import { docsEndpoints } from "tapir-ts/openapi";
import { healthEndpoints } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { api } from "../../examples/bookshop/api.js";
import { listen, start, WAYS } from "../support/server.js";
import { documentOf, INFO, withCode } from "./documents.js";

const TYPES = ["css", "javascript", "javascript"].map((type) => `text/${type}; charset=utf-8`);

/** The media types of the files that a page links to, and where its document says that the API is. */
async function followLinks(url) {
  const page = await fetch(url);
  const links = [...(await page.text()).matchAll(/(?:src|href)="(\.[^"]*)"/g)].map(
    ([, link]) => new URL(link, page.url),
  );
  const types = await Promise.all(
    links.map(async (link) => (await fetch(link, { method: "HEAD" })).headers.get("content-type")),
  );
  const document = await fetch(new URL("openapi.json", links[0]));
  return { types, root: new URL((await document.json()).servers[0].url, document.url).href };
}

describe.each(WAYS)("under %s", (way) => {
  test("serves the document as JSON and YAML, with the API's root as its server", async () => {
    await using server = await start(docsEndpoints(api, INFO), { way });
    const [json, yaml] = [await server.get("/docs/openapi.json"), await server.get("/docs/openapi.yaml")];
    expect(json.body).toEqual(documentOf(api, { servers: [".."] }));
    expect(parse(yaml.text)).toEqual(json.body);
    expect([json, yaml].map(({ headers }) => headers["content-type"])).toEqual([
      "application/json",
      "application/yaml",
    ]);
  });

  test.for([
    ["/docs", "/docs"],
    ["/docs", "/docs/?a=/b"],
    ["/v1/api docs", "/v1/api%20docs"],
    ["/", "/"],
    ["/", ""],
  ])("at %s, the links of the page %s lead to its files and to the API", async ([path, asked]) => {
    await using server = await start(docsEndpoints(api, { ...INFO, path }), { way });
    expect(await followLinks(server.url + asked)).toEqual({ types: TYPES, root: `${server.url}/` });
  });
});

test("under the prefix of serve, the page leads to the API under it", async () => {
  await using server = await start(docsEndpoints(api, INFO), { prefix: "/v1" });
  expect(await followLinks(`${server.url}/v1/docs`)).toEqual({ types: TYPES, root: `${server.url}/v1/` });
});

test.for([
  ["/docs", "/shop/v1/docs"],
  ["/", "/shop/v1"],
  ["/", "/shop/v1/"],
])("mounted in Express with the path %s, the page %s leads to the API there", async ([path, asked]) => {
  await using server = await listen(
    express().use("/shop/v1", toNodeHandler(docsEndpoints(api, { ...INFO, path }))),
  );
  expect(await followLinks(server.url + asked)).toEqual({ types: TYPES, root: `${server.url}/shop/v1/` });
});

test("the health checks are in no document", () => {
  expect(documentOf([api, healthEndpoints()])).toEqual(documentOf(api));
});

test("servers that are given are kept", async () => {
  await using server = await start(docsEndpoints(api, { ...INFO, servers: ["https://example.com"] }));
  expect((await server.get("/docs/openapi.json")).body.servers).toEqual([{ url: "https://example.com" }]);
});

test("a file that the browser has is not sent again", async () => {
  await using server = await start(docsEndpoints(api, INFO));
  const { etag } = (await server.get("/docs/swagger-ui.css")).headers;
  const again = (path) => server.get(path, { headers: { "if-none-match": `W/${etag}` } });
  expect(await again("/docs/swagger-ui.css")).toMatchObject({ status: 304, text: "", headers: { etag } });
  expect(await again("/docs/openapi.json")).toMatchObject({ status: 200 });
});

test("two pages can be served together, and neither is in a document", async () => {
  const pages = ["/a", "/b"].map((path) => docsEndpoints(api, { ...INFO, title: path, path }));
  await using server = await start(pages);
  expect((await server.get("/b/openapi.json")).body.info.title).toBe("/b");
  expect(documentOf(pages).paths).toEqual({});
});

test.for<[string, any, any, string, RegExp]>([
  [
    "a path with a capture",
    api,
    { ...INFO, path: "/{v}", servers: [] },
    "INVALID_PATH",
    /can't have a parameter/,
  ],
  ["a path with no slash", api, { ...INFO, path: "docs" }, "INVALID_PATH", /"docs" must start with a slash/],
  ["no options", api, undefined, "INVALID_OPTION", /needs a title/],
  ["an unsound API", { base: endpoint }, INFO, "NO_METHOD", /has no method/],
])("%s is an error at start-up", ([, described, options, code, message]) => {
  expect(() => docsEndpoints(described, options)).toThrow(withCode(code, message));
});

test("with ui: false, the documents are served and the page is not", async () => {
  await using server = await start(docsEndpoints(api, { ...INFO, ui: false }));
  const paths = ["/docs/openapi.json", "/docs/openapi.yaml", "/docs", "/docs/swagger-ui.css"];
  const answers = await Promise.all(paths.map((path) => server.get(path)));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 404, 404]);
});
