import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, describe, expect, test } from "vitest";
import { createProject } from "./project.js";

const IMPORTS = 'import { auth, endpoint, header, json, ok } from "tapir-ts"; import * as z from "zod";';

const { cwd, main, tapir, remove } = await createProject({
  "api.ts": `${IMPORTS}
    const Book = z.object({ id: z.int(), title: z.string().meta({ examples: ["Emma"] }), isbn: z.uuid() });
    export const info = { title: "Books", version: "1", servers: ["https://books.example"] };
    export const api = {
      get: endpoint.get("/books/{id}", { id: z.int() }).out({ book: json(Book), left: header("x-left", z.int()) }),
      drop: endpoint.securityIn({ token: auth.bearer() }).delete("/books/{id}"),
    };`,
  "own-docs.ts": `${IMPORTS} export const info = { path: "/manual" }, api = { docs: endpoint.get("/docs") };`,
  "hard.ts": `${IMPORTS} export const api = { a: endpoint.get("/a").out(json(z.int().refine(() => false))) };`,
  "served.ts": `${IMPORTS} import { handle } from "tapir-ts/server";
    export const api = handle(endpoint.get("/a"), () => ok());`,
});
afterAll(remove);

async function startMock(line) {
  const child = spawn(process.execPath, [main, "mock", ...line.split(" "), "--port", "0"], { cwd });
  const exited = once(child, "exit");
  const failed = async () => expect.unreachable((await child.stderr.toArray()).join(""));
  const printed = String((await Promise.race([once(child.stdout, "data"), failed()]))[0]);
  const [url = "", docs = ""] = printed.match(/http\S+/g) ?? [];
  const stop = () => (child.kill("SIGINT"), exited);
  return { printed, url, docs, stop, [Symbol.asyncDispose]: () => stop().then(() => {}) };
}

const jsonAt = async (url): Promise<any> => (await fetch(url)).json();

describe("tapir-ts mock", { timeout: 120_000 }, async () => {
  const mock = await startMock("api.ts");
  afterAll(mock.stop);

  test("prints its URLs, and answers from the schemas", async () => {
    expect(mock.printed).toMatch(/^Mock {2}(http:\/\/localhost:\d+)\nDocs {2}\1\/docs\n$/);
    expect(await jsonAt(`${mock.url}/books/7`)).toEqual({ id: 7, title: "Emma", isbn: expect.any(String) });
  });

  test("the docs page calls the mock, and not the module's servers", async () => {
    expect(await (await fetch(mock.docs)).text()).toContain("<title>Books</title>");
    expect((await jsonAt(`${mock.docs}/openapi.json`)).servers).toEqual([{ url: ".." }]);
  });

  test.each([
    ["http://localhost:5173", true],
    ["http://127.0.0.1:3000", true],
    ["https://app.localhost", true],
    ["https://localhost.example.com", false],
  ])("whether a page of %s may call it: %s", async (origin, allowed) => {
    const asking = {
      "access-control-request-method": "DELETE",
      "access-control-request-headers": "authorization",
    };
    const preflight = await fetch(`${mock.url}/books/7`, {
      method: "OPTIONS",
      headers: { origin, ...asking },
    });
    const { headers } = await fetch(`${mock.url}/books/7`, { headers: { origin } });
    expect([
      preflight.headers.get("access-control-allow-headers"),
      ...["allow-origin", "allow-credentials", "expose-headers"].map((name) =>
        headers.get(`access-control-${name}`),
      ),
    ]).toEqual(allowed ? ["authorization", origin, "true", "x-left"] : [null, null, null, null]);
  });

  test("another run gives the same answers, and another --seed others", async () => {
    await using same = await startMock("api.ts --seed 0");
    await using other = await startMock("api.ts --seed 1");
    const book = await jsonAt(`${mock.url}/books/7`);
    expect(await jsonAt(`${same.url}/books/7`)).toEqual(book);
    expect((await jsonAt(`${other.url}/books/7`)).isbn).not.toBe(book.isbn);
  });

  test("takes a host and the module's path for the docs, and exits 0 at Ctrl-C", async () => {
    await using own = await startMock("own-docs.ts --host 127.0.0.1");
    expect(own.docs).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/manual$/);
    expect([(await fetch(own.docs)).status, (await fetch(`${own.url}/docs`)).status]).toEqual([200, 204]);
    expect(await own.stop()).toEqual([0, null]);
  });

  test.concurrent.for([
    ["api.ts --port 80a", "--port must be a whole number from 0 to 65535"],
    ["api.ts --port 65536", "--port must be a whole number"],
    ["api.ts --port 0 --seed 1.5", "--seed must be a whole number"],
    ["api.ts --port 0 --host=", "--host must be a name or an address"],
    [`api.ts --port ${new URL(mock.url).port}`, "the port is taken"],
    ["gone.ts --port 0", "gone.ts: there is no such file"],
    ["served.ts --port 0", "served.ts: a mock needs a record of endpoints with no logic"],
    ["hard.ts --port 0", "No value can be generated for the body of the 200 response of a (GET /a)"],
  ])("bad input exits 2 with one line: case %#", async ([line, cause]) => {
    const { code, stdout, stderr } = await tapir(`mock ${line}`);
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/^tapir-ts: .*\n$/),
    });
    expect(stderr).toContain(cause);
  });
});
