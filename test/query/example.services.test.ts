import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { root } from "../support/run.js";

async function startExample() {
  const child = spawn(process.execPath, ["--import", "tsx", "examples/react/main.ts"], {
    cwd: root,
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill());
  for await (const line of createInterface(child.stdout)) if (line.startsWith("Open ")) return line.slice(5);
  throw new Error("The example did not start");
}

test.skipIf(!chromiumPath)(
  "the React example pages, shows field errors and invalidates its list",
  async () => {
    const [url, browser] = await Promise.all([startExample(), launchBrowser()]);
    onTestFinished(() => browser.close());
    const { page, errors, outside } = await openPage(browser);
    const shown = (selector) =>
      expect.poll(() => page.locator(selector).allInnerTexts(), { timeout: 20_000 });
    const press = (name) => page.getByRole("button", { name }).click();

    await page.goto(url);
    await shown("output").toEqual(["1 to 5 of 7"]);
    await press("Next");
    await shown("cite").toEqual(["We", "The Dispossessed"]);

    await page.getByLabel("Title").fill("Solaris");
    await press("Add");
    await shown("div:has-text('Author') [role=alert]").toEqual([expect.stringContaining("Too small")]);

    await page.getByLabel("Author").fill("Stanisław Lem");
    await press("Add");
    await shown("div:has-text('Title') [role=alert]").toEqual(["We already have a book with this title"]);

    await page.getByLabel("Title").fill("Eden");
    await press("Add");
    await shown("cite").toEqual(["We", "The Dispossessed", "Eden"]);
    await shown("[role=alert]").toEqual([]);
    expect({ errors, outside }).toEqual({ errors: [expect.stringContaining("status of 422")], outside: [] });
  },
);
