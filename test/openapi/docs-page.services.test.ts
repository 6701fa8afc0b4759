import { once } from "node:events";
import { createServer, request } from "node:http";
import { auth, endpoint, fail, header, json, ok, query } from "tapir-ts";
import { docsEndpoints } from "tapir-ts/openapi";
import { guard, handle } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as z from "zod";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { start } from "../support/server.js";
import { INFO } from "./documents.js";
import { everyPart } from "./every-part.js";

const secured = endpoint.securityIn({ token: auth.bearer() });
const me = guard(secured, ({ token }) => ok(token)).handle(
  secured.get("/me").out(json(z.string())),
  (_, { principal }) => ok(`Hello, ${principal}`),
);
const docs = docsEndpoints(me, INFO);

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'";
const strictPolicy = {
  name: "policy",
  async intercept(_, next) {
    const response = await next();
    Object.assign(response.headers, {
      "content-security-policy": POLICY,
      "x-content-type-options": "nosniff",
    });
    return response;
  },
};

/** Serves `port` under /gateway, which the server behind it never hears of. */
async function startProxy(port) {
  const proxy = createServer((incoming, outgoing) => {
    const { url = "", method, headers } = incoming;
    if (!url.startsWith("/gateway/")) return void outgoing.writeHead(404).end();
    const options = { host: "127.0.0.1", port, path: url.slice("/gateway".length), method, headers };
    incoming.pipe(
      request(options, (answer) => answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers))),
    );
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  return {
    url: `http://127.0.0.1:${(proxy.address() as any).port}/gateway`,
    [Symbol.dispose]: () => proxy.close().closeAllConnections(),
  };
}

async function execute(page) {
  await page.locator(".opblock-summary-control").first().click();
  await page.getByRole("button", { name: "Try it out" }).click();
  await page.getByRole("button", { name: "Execute" }).click();
  const answer = await page.locator(".live-responses-table .highlight-code pre").first().innerText();
  return { url: await page.locator(".request-url pre").innerText(), answer };
}

async function authorizeAndExecute(page, url) {
  await page.goto(url);
  await page.locator("button.authorize").click();
  await page.locator(".auth-container input").fill("Ada");
  await page.locator(".auth-btn-wrapper .authorize").click();
  await page.locator(".auth-btn-wrapper .btn-done").click();
  return execute(page);
}

describe.skipIf(!chromiumPath)("in Chromium", { timeout: 90_000 }, () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  test("Try it out calls a secured endpoint, under a strict Content-Security-Policy", async () => {
    await using server = await start([me, docs], { interceptors: [strictPolicy] });
    await using tab = await openPage(browser);
    expect(await authorizeAndExecute(tab.page, `${server.url}/docs`)).toEqual({
      url: `${server.url}/me`,
      answer: '"Hello, Ada"',
    });
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });

  test("Try it out keeps a host's prefix and a proxy's", async () => {
    await using server = await start([me, docs], { way: "toFastify" });
    using proxy = await startProxy(server.port);
    await using tab = await openPage(browser);
    expect(await authorizeAndExecute(tab.page, `${proxy.url}/api/docs/`)).toEqual({
      url: `${proxy.url}/api/me`,
      answer: '"Hello, Ada"',
    });
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });

  test("a scheme of the API's own is sent with its name", async () => {
    const base = endpoint.securityIn({ token: auth.scheme("Token") });
    const own = guard(base, ({ token }) => ok(token)).handle(
      base.get("/me").out(json(z.string())),
      (_, { principal, request }) => ok(`${principal} from ${String(request.headers.authorization)}`),
    );
    await using server = await start([own, docsEndpoints(own, INFO)]);
    await using tab = await openPage(browser);
    expect(await authorizeAndExecute(tab.page, `${server.url}/docs`)).toMatchObject({
      answer: '"Ada from Token Ada"',
    });
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });

  test("behind a guard, the page works with the password and nothing is served without it", async () => {
    const staff = guard(endpoint.securityIn({ user: auth.basic() }).errorOut(401), ({ user }) =>
      user.password === "pw" ? ok() : fail(401),
    );
    await using server = await start([me, staff.protect(docs)]);
    for (const path of ["/docs", "/docs/openapi.json", "/docs/openapi.yaml"])
      expect((await server.get(path)).status).toBe(401);
    await using tab = await openPage(browser, { httpCredentials: { username: "ada", password: "pw" } });
    expect(await authorizeAndExecute(tab.page, `${server.url}/docs`)).toMatchObject({
      answer: '"Hello, Ada"',
    });
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });

  test.for(["3.0", "3.2"] as const)("the page reads OpenAPI %s too", async (openapi) => {
    await using server = await start([me, docsEndpoints(me, { ...INFO, openapi })]);
    await using tab = await openPage(browser);
    expect(await authorizeAndExecute(tab.page, `${server.url}/docs`)).toMatchObject({
      answer: '"Hello, Ada"',
    });
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });

  test("an OAuth 2 sign-in comes back to the page with its token", async () => {
    const flows = { implicit: { authorizationUrl: "/authorize", scopes: {} } };
    const base = endpoint.securityIn({ oauth: auth.oauth2({ flows }) });
    const token = guard(base, ({ oauth }) => ok(oauth)).handle(
      base.get("/token").out(json(z.string())),
      (_, { principal }) => ok(principal),
    );
    const provider = handle(
      endpoint
        .get("/authorize")
        .in({ redirect_uri: query(z.string()), state: query(z.string()) })
        .out(302, { location: header(z.string()) }),
      ({ redirect_uri, state }) =>
        ok({ location: `${redirect_uri}#access_token=granted&token_type=Bearer&state=${state}` }),
    );
    await using server = await start([token, provider, docsEndpoints(token, INFO)], {
      interceptors: [strictPolicy],
    });
    await using tab = await openPage(browser);
    await tab.page.goto(`${server.url}/docs`);
    await tab.page.locator("button.authorize").click();
    await tab.page.locator(".auth-btn-wrapper .authorize").click();
    await tab.page.locator(".auth-btn-wrapper button", { hasText: "Logout" }).waitFor();
    await tab.page.locator(".auth-btn-wrapper .btn-done").click();
    expect(await execute(tab.page)).toMatchObject({ answer: '"granted"' });
  });

  test("every kind of part is shown, with plain example numbers, and words stay words", async () => {
    const title = '</title><script>window.injected = true</script>"';
    const description =
      '<img src="data:," onerror="window.injected = true"><script>window.injected = true</script>';
    // Swagger UI asks an OpenID Connect provider for its flows as it loads.
    const provider = handle(endpoint.get("/.well-known/openid-configuration").out(json(z.object({}))), () =>
      ok({}),
    );
    await using server = await start([provider, docsEndpoints(everyPart, { ...INFO, title, description })]);
    await using tab = await openPage(browser);
    await tab.page.goto(`${server.url}/docs`);
    await tab.page.locator(".opblock").first().waitFor();
    await tab.page.$$eval(".opblock-summary-control", (controls) =>
      controls.forEach((control) => control.click()),
    );
    await expect
      .poll(() => tab.page.locator(".responses-table").count(), { timeout: 60_000 })
      .toBe(Object.keys(everyPart).length);
    expect(await tab.page.locator(".errors-wrapper, .fallback").count()).toBe(0);
    const shown = await tab.page.locator("#swagger-ui").innerText();
    expect(shown).toMatch(/"\w+": 0\b/);
    expect(shown).not.toContain(String(Number.MAX_SAFE_INTEGER));
    expect(await tab.page.title()).toBe(title);
    expect(await tab.page.evaluate("window.injected")).toBeUndefined();
    expect(tab).toMatchObject({ errors: [], outside: [] });
  });
});
