import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { plainServer } from "../client/transports.js";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

const PAGE = `
import { endpoint, int64, json } from "tapir-ts";
import { createClient, unwrap } from "tapir-ts/client";
import * as z from "zod";

const ids = json(z.array(int64()));
const client = createClient({ echo: endpoint.post("/").in({ ids }).out(ids) }, { baseUrl: location.origin });
globalThis.echoed = client.echo({ ids: [2n ** 53n + 1n, -(2n ** 63n)] }).then((result) => unwrap(result).map(String));
`;

test.skipIf(!chromiumPath)("in a browser, an int64 keeps its digits both ways", async () => {
  const { baseUrl, requests } = await plainServer((response, _, count) => {
    const { body } = requests[count - 1];
    response.setHeader("content-type", body ? "application/json" : "text/html").end(body);
  });
  const { outputFiles } = await build({
    stdin: { contents: PAGE, resolveDir: at(".") },
    bundle: true,
    write: false,
    alias: {
      "#codecs": at("../../src/client/codecs/standard.ts"),
      "#socket": at("../../src/client/socket/standard.ts"),
    },
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser);
  await page.goto(baseUrl);
  await page.addScriptTag({ content: outputFiles[0]!.text });
  expect(await page.evaluate("echoed")).toEqual(["9007199254740993", "-9223372036854775808"]);
  expect(requests.map(({ body }) => body).filter(Boolean)).toEqual([
    "[9007199254740993,-9223372036854775808]",
  ]);
});
