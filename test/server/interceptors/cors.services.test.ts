import { endpoint, ok, text } from "tapir-ts";
import { handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import { chromiumPath, launchBrowser } from "../../support/browser.js";
import { start } from "../../support/server.js";
import { served } from "./shelf.js";

test.skipIf(!chromiumPath)(
  "in Chromium, a page of a listed origin can call, and one of another can't",
  { timeout: 120_000 },
  async () => {
    const blank = handle(endpoint.get("/").out(text({ mediaType: "text/html" })), () =>
      ok("<title>A page</title>"),
    );
    await using listed = await start(blank);
    await using other = await start(blank);
    await using api = await served({ origins: [listed.url], credentials: true });
    await using browser = await launchBrowser();
    // Not openPage(): while requests are intercepted, Playwright answers the preflights itself.
    const page = await browser.newPage();
    async function callsFrom({ url }) {
      await page.goto(url);
      return page.evaluate((base) => {
        const headers = { authorization: "Bearer a", "content-type": "application/json" };
        const calls: [string, object][] = [
          ["/books", {}],
          ["/books/1", { method: "PUT", headers, body: '"a"' }],
          ["/books/1", { method: "PUT", headers, body: "1" }],
          ["/broken", {}],
          ["/books/1", { method: "DELETE" }],
        ];
        return Promise.all(
          calls.map(([path, init]) =>
            fetch(base + path, { credentials: "include", ...init }).then(
              (response) => `${response.status} ${response.headers.get("x-total")}`,
              () => "blocked",
            ),
          ),
        );
      }, api.url);
    }
    expect(await callsFrom(listed)).toEqual(["200 7", "204 null", "400 null", "500 null", "blocked"]);
    expect(await callsFrom(other)).toEqual(Array(5).fill("blocked"));
  },
);
