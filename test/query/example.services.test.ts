import { expect, onTestFinished, test } from "vitest";
import { runExample } from "../examples/example.js";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";

test.skipIf(!chromiumPath)(
  "the React example pages, shows field errors and invalidates its list",
  async () => {
    await using program = runExample("react/main.ts");
    const [[, url], browser] = await Promise.all([program.printed(/^Open (\S+)/m), launchBrowser()]);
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
