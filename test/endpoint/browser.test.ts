import { build } from "esbuild";
import { endpoint, ok, text } from "tapir-ts";
import { guard, handle } from "tapir-ts/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { root } from "../support/run.js";
import { start } from "../support/server.js";
import { api, signedIn } from "./browser-api.js";
import { describeFile } from "./served.js";

// What the page's script defines.
declare const client: any;

const PAGE = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="/client.js"></script>
<form method="post" action="/posts" enctype="multipart/form-data">
  <input name="title" value="Zoë"><input name="public" type="checkbox" checked><input name="rank" type="number">
  <input name="cover" type="file"><input name="files" type="file" multiple><button>Send</button>
</form>`;

async function bundle() {
  const contents = `import { createClient } from "tapir-ts/client";
    import { api } from "./test/endpoint/browser-api.ts";
    globalThis.client = createClient(api, { baseUrl: "/" });`;
  const alias = {
    "#codecs": "./src/client/codecs/standard.ts",
    "#socket": "./src/client/socket/standard.ts",
  };
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    alias,
    bundle: true,
    write: false,
  });
  return outputFiles[0]!.text;
}

describe.skipIf(!chromiumPath)("Chromium", () => {
  const posts: unknown[] = [];
  let [browser, server]: any[] = [];

  beforeAll(async () => {
    const script = await bundle();
    browser = await launchBrowser();
    server = await start([
      handle(endpoint.get("/").out(text({ mediaType: "text/html" })), () => ok(PAGE)),
      handle(endpoint.get("/client.js").out(text({ mediaType: "text/javascript" })), () => ok(script)),
      guard(signedIn, ({ session }) => ok(session)).implement(api, {
        async post({ post }) {
          posts.push({ ...post, files: await Promise.all(post.files.map(describeFile)) });
          return ok("posted");
        },
        echo: ({ given }) => ok(given),
        dates: () => ok([new Date(1), new Date(2)]),
        ticks: ({ after }) => ok([{ data: after + 1, id: String(after + 1), event: "tick", retry: 10 }]),
        signIn: () => ok({ value: "Zoë; 1", httpOnly: true }),
        greet: (_, { principal }) =>
          ok(async function* (greetings) {
            for await (const greeting of greetings) yield `${greeting}, ${principal}`;
          }),
      }),
    ]);
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  async function inPage(act) {
    await using tab = await openPage(browser);
    await tab.page.goto(server.url);
    const result = await act(tab.page);
    expect(tab.errors).toEqual([]);
    return result;
  }
  const evaluate = (script) => inPage((page) => page.evaluate(script));

  test("submits a plain form, whose unfilled inputs are absent", async () => {
    await inPage(async (page) => {
      await page.setInputFiles("[name=files]", [
        { name: '日本 "語".txt', mimeType: "text/plain", buffer: Buffer.from("a\nb") },
        { name: "empty.png", mimeType: "image/png", buffer: Buffer.of() },
      ]);
      await page.route("**/favicon.ico", (route) => route.fulfill());
      await Promise.all([page.waitForURL("**/posts"), page.click("button")]);
    });
    expect(posts.pop()).toEqual({
      title: "Zoë",
      public: true,
      files: [
        { name: '日本 "語".txt', type: "text/plain", text: "a\nb" },
        { name: "empty.png", type: "image/png", text: "" },
      ],
    });
  });

  test("sends and takes files through the bundled client", async () => {
    const echoed = await evaluate(async () => {
      const given = new File(["é"], "отчёт.txt", { type: "text/plain" });
      await client.post({ post: { title: "a\nb", files: [given] } });
      const { value } = await client.echo({ given });
      return { name: value.name, type: value.type, text: await value.text() };
    });
    expect(echoed).toEqual({ name: "отчёт.txt", type: "text/plain", text: "é" });
    expect(posts.pop()).toEqual({ title: "a\nb", public: false, files: [echoed] });
  });

  test("reads streams through the bundled client", async () => {
    const items = await evaluate(async () => {
      const all: unknown[] = [];
      for (const { value } of [await client.dates(), await client.ticks({ after: 4 })])
        for await (const item of value) all.push(item);
      return all;
    });
    expect(items).toEqual([new Date(1), new Date(2), { data: 5, id: "5", event: "tick", retry: 10 }]);
  });

  test("reads an EventSource, which resumes by itself", async () => {
    const ticks = await evaluate(() => {
      const [source, all] = [new EventSource("/ticks"), [] as string[]];
      return new Promise((resolve) =>
        source.addEventListener("tick", ({ data }) => all.push(data) === 3 && resolve((source.close(), all))),
      );
    });
    expect(ticks).toEqual(["1", "2", "3"]);
  });

  test("talks over a WebSocket, signed in by its cookie, with the client and without", async () => {
    const replies = await evaluate(async () => {
      await client.signIn();
      const all: unknown[] = [];
      const { value: connection } = await client.greet();
      await connection.send("Hello");
      for await (const reply of connection) if (all.push(reply)) break;

      const socket = new WebSocket(`ws://${location.host}/greet`);
      socket.addEventListener("open", () => socket.send('"Hi"'));
      socket.addEventListener("message", ({ data }) => all.push(data) && socket.send("7"));
      return new Promise((resolve) =>
        socket.addEventListener("close", ({ code }) => resolve([...all, code])),
      );
    });
    expect(replies).toEqual(["Hello, Zoë; 1", '"Hi, Zoë; 1"', 1007]);
  });
});
