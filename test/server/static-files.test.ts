import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { auth, endpoint, fail, ok, text } from "tapir-ts";
import { toOpenApi } from "tapir-ts/openapi";
import { guard, handle, staticFiles } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { start, WAYS } from "../support/server.js";

// The root is itself under a dot folder, as it is in a package manager's store.
const home = mkdtempSync(join(tmpdir(), ".tapir-static-"));
const root = join(home, "public");
const FILES = {
  "index.html": "home",
  "app.js": "0123456789",
  "app.js.br": "brotli",
  "app.js.gz": "gzipped",
  "plain.css": "plain",
  empty: "",
  html: "<b>",
  "old.CJS": "old",
  "config/..2026_03_01_12_00_00.123/settings.txt": "mounted",
  "100% café?.txt": "odd",
  "guide/index.html": "guide",
  "bare/a.txt": "a",
  ".env": "secret",
  ".git/config": "secret",
  "../secret.txt": "secret",
  "../public-not/secret.txt": "secret",
};
const LINKS = {
  "alias.txt": "bare/a.txt",
  "out.txt": "../secret.txt",
  "plain.css.gz": "../secret.txt",
  "bare/index.html": "../../secret.txt",
  up: "..",
  beside: "../public-not",
  "env.txt": ".env",
  loop: "loop",
  "config/..data": "..2026_03_01_12_00_00.123",
  "config/settings.txt": "..data/settings.txt",
};
for (const [name, content] of Object.entries(FILES)) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), content);
}
for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(root, name));
afterAll(() => rmSync(home, { recursive: true }));

describe.each(WAYS)("under %s", (way) => {
  let server;
  const labels = new Set();
  const get = (path, headers = {}) => server.get(path, { headers });
  beforeAll(async () => {
    const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
    const intercept = (exchange, next) => {
      labels.add(exchange.endpoint?.definition.pathTemplate);
      return next();
    };
    const endpoints = [
      staticFiles("/files", root),
      staticFiles("/app/", pathToFileURL(root), {
        fallback: "index.html",
        cacheControl: (path) => `max-age=${path.length}`,
      }),
      staticFiles("/raw", root, { index: false, precompressed: false }),
      guard(secured, ({ token }) => (token === "good" ? ok() : fail(403))).protect(
        staticFiles("/private", root),
      ),
    ];
    server = await start(endpoints, { way, interceptors: [{ name: "labels", intercept }] });
  });
  afterAll(() => server.close());

  test.each([
    ["/app.js", "0123456789", /javascript; charset=utf-8/],
    ["/empty", "", /application\/octet-stream/],
    ["/100%25%20caf%C3%A9%3F.txt?v=1", "odd", /text\/plain/],
    ["/alias.txt", "a", /text\/plain/],
    ["/html", "<b>", /application\/octet-stream/],
    ["/old.CJS", "old", /javascript; charset=utf-8/],
    ["/config/settings.txt", "mounted", /text\/plain/],
    ["/", "home", /text\/html/],
    ["/guide/", "guide", /text\/html/],
  ])("%s is served, whatever Accept says", async (path, content, type) => {
    expect(await get(`/files${path}`, { accept: "image/avif" })).toMatchObject({
      status: 200,
      text: content,
      headers: {
        "content-type": expect.stringMatching(type),
        "content-length": String(content.length),
        "cache-control": "no-cache",
      },
    });
  });

  test.each([
    ["/files", "./files/"],
    ["/files/guide?a=1", "./guide/?a=1"],
  ])("the folder %s redirects to %s", async (path, location) => {
    expect(await get(path)).toMatchObject({ status: 301, headers: { location } });
  });

  test.each(
    [
      "/missing.js",
      "/app.js/more",
      "/../secret.txt",
      "/%2e%2e/secret.txt",
      "/..%2fsecret.txt",
      "/bare%2f..%2f..%2fsecret.txt",
      "/%252e%252e/secret.txt",
      "/bare\\..\\..\\secret.txt",
      `/${encodeURIComponent(join(home, "secret.txt"))}`,
      "/app.js%00.txt",
      "/.env",
      "/%2eenv",
      "/.git/config",
      "/env.txt",
      "/config/..data/settings.txt",
      "/out.txt",
      "/up/secret.txt",
      "/beside/secret.txt",
      "/bare/",
      "/loop",
      `/${"a".repeat(5000)}`,
    ].map((path) => [path.slice(0, 40), path]),
  )("%s is not found", async (_, path) => {
    const { status, body } = await get(`/files${path}`);
    // The adapter that makes a Request resolves dot segments, or refuses them by itself.
    const byAdapter = way === "toFetchHandler" && !body.type;
    expect(byAdapter ? ["400 -", "404 -"] : ["404 urn:tapir:refusal:not-found"]).toContain(
      `${status} ${body.type ?? "-"}`,
    );
  });

  test("HEAD gives the headers alone", async () => {
    expect(await server.send("HEAD", "/files/app.js")).toMatchObject({
      status: 200,
      text: "",
      headers: { "content-length": "10" },
    });
  });

  test("a request's conditions are met or failed", async () => {
    const { etag, "last-modified": modified } = (await get("/files/app.js")).headers;
    const statusOf = async (headers) => (await get("/files/app.js", headers)).status;
    expect(await get("/files/app.js", { "if-none-match": etag })).toMatchObject({
      status: 304,
      headers: { etag, vary: "Accept-Encoding" },
    });
    expect(await statusOf({ "if-modified-since": modified })).toBe(304);
    expect(await statusOf({ "if-none-match": '"other"' })).toBe(200);
    expect(await statusOf({ "if-none-match": etag, "accept-encoding": "br" })).toBe(200);
    expect(await statusOf({ "if-match": '"other"' })).toBe(412);
    expect(await statusOf({ range: "bytes=0-1", "if-range": modified })).toBe(206);
    expect(await statusOf({ range: "bytes=0-1", "if-range": etag })).toBe(206);
    const shifted = (ms) => new Date(Date.parse(modified) + ms).toUTCString();
    for (const other of ['"other"', shifted(1000), shifted(-1000), "soon", ""])
      expect(await statusOf({ range: "bytes=0-1", "if-range": other })).toBe(200);
    expect(await statusOf({ "if-unmodified-since": shifted(-1000) })).toBe(412);
    expect((await get("/files/empty", { range: "bytes=-5" })).status).toBe(200);
  });

  test.each([
    ["bytes=2-4", 206, "234", "bytes 2-4/10"],
    ["bytes=-2", 206, "89", "bytes 8-9/10"],
    ["bytes=-500", 206, "0123456789", "bytes 0-9/10"],
    ["bytes=10-", 416, "", "bytes */10"],
    ["bytes=0-1,5-6", 200, "0123456789", undefined],
  ])("the range %s gives %i", async (range, status, content, contentRange) => {
    const response = await get("/files/app.js", { range });
    expect([response.status, response.text, response.headers["content-range"]]).toEqual([
      status,
      content,
      contentRange,
    ]);
  });

  test.each([
    ["/files/app.js", "gzip, deflate, br", "brotli", "br"],
    ["/files/app.js", "gzip, br;q=0", "gzipped", "gzip"],
    ["/files/app.js", "deflate", "0123456789", undefined],
    ["/files/plain.css", "gzip", "plain", undefined],
    ["/raw/app.js", "br", "0123456789", undefined],
  ])("%s for a client that takes %s is %s", async (path, accepted, content, encoding) => {
    const { text: received, headers } = await get(path, { "accept-encoding": accepted });
    expect([received, headers["content-encoding"]]).toEqual([content, encoding]);
    expect(headers["content-type"]).toMatch(/javascript|css/);
    expect(headers.vary).toBe(path.startsWith("/raw") ? undefined : "Accept-Encoding");
  });

  test.each([
    ["/app/books/7", "*/*", 200, "no-cache"],
    ["/app/users/jane.doe", "text/html,*/*", 200, "no-cache"],
    ["/app/bare/a.txt", "text/html", 200, "max-age=10"],
    ["/app/missing.js", "*/*", 404, undefined],
    ["/app/.env", "text/html", 404, undefined],
    ["/raw/guide/", "text/html", 404, undefined],
  ])("%s, accepting %s, gives %i with %s", async (path, accept, status, caching) => {
    const response = await get(path, { accept });
    expect([response.status, response.headers["cache-control"], response.text === "home"]).toEqual([
      status,
      caching,
      caching === "no-cache",
    ]);
  });

  test.each([
    [{}, 401],
    [{ authorization: "Bearer bad" }, 403],
    [{ authorization: "Bearer good" }, 200],
  ])("behind a guard, %j gives %i", async (headers, status) => {
    expect((await get("/private/app.js", headers)).status).toBe(status);
  });

  test("all its requests have one label", async () => {
    labels.clear();
    for (const path of ["/files", "/files/app.js", "/files/guide/", "/files/no/such"]) await get(path);
    expect([...labels]).toEqual([`${server.prefix}/files/{*path}`]);
  });

  test("at the root, it leaves other endpoints their paths", async () => {
    const endpoints = [
      staticFiles("/", root, { fallback: "index.html" }),
      handle(endpoint.get("/ping").out(text()), () => ok("pong")),
    ];
    await using site = await start(endpoints, { way });
    const texts = await Promise.all(
      ["/", "/ping", "/ping/", "/some/page"].map(async (path) => (await site.get(path)).text),
    );
    expect(texts).toEqual(["home", "pong", "pong", "home"]);
  });
});

test("a root that is a link follows it to a new release", async () => {
  const current = join(home, "current");
  symlinkSync(root, current);
  await using server = await start(staticFiles("/", current));
  expect((await server.get("/")).text).toBe("home");
  rmSync(current);
  symlinkSync(join(root, "guide"), current);
  expect((await server.get("/")).text).toBe("guide");
});

test("the docs leave it out", () => {
  expect(toOpenApi(staticFiles("/files", root), { title: "Files", version: "1" }).paths).toEqual({});
});

test.each([
  ["/files", join(home, "none"), {}, "which is no folder"],
  ["/files", "", {}, "which is no folder"],
  ["/files", join(root, "app.js"), {}, "which is no folder"],
  ["/files", root, { fallback: "none.html" }, "for its fallback"],
  ["/files", root, { fallback: "../secret.txt" }, "for its fallback"],
  ["/files", root, { index: "../secret.txt" }, "needs an index"],
  ["/files/{id}", root, {}, "can't have a parameter"],
])("a wrong setup (%#) is a start-up error", (path, folder, options, message) => {
  expect(() => staticFiles(path, folder, options)).toThrow(message);
});
