import { chromium } from "playwright-core";
import { findProgram } from "./programs.js";

/** Where Chromium is, or undefined: `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = findProgram("chromium");

/** Headless Chromium, with its own traffic to the outside switched off. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: chromiumPath!,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/** A page in a context of its own. `errors` gathers its console errors, and `outside` its requests off loopback, which are stopped. */
export async function openPage(browser, options = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const [errors, outside]: [string[], string[]] = [[], []];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  await context.route(
    (url) => !["localhost", "127.0.0.1", "[::1]"].includes(url.hostname),
    (route) => {
      outside.push(route.request().url());
      return route.abort();
    },
  );
  return { page, errors, outside, [Symbol.asyncDispose]: () => context.close() };
}
