import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { endpoint, file, multipart, ok } from "tapir-ts";
import { afterAll, afterEach, assert, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { findProgram } from "../../support/programs.js";
import { WAYS } from "../../support/server.js";
import { describeFile, echo, gate, MULTIPART, named, parts, served, typed } from "../served.js";

const curl = findProgram("curl");
const [folder, spool] = ["given", "spool"].map((name) => mkdtempSync(join(tmpdir(), `tapir-${name}-`))) as [
  string,
  string,
];
vi.stubEnv("TMPDIR", spool);
const temporaryFiles = () => readdirSync(spool);

// No test may leave a temporary file, however its request ended.
afterEach(() => vi.waitFor(() => assert.deepEqual(temporaryFiles(), []), 10_000));
afterAll(() => {
  for (const path of [folder, spool]) rmSync(path, { recursive: true });
});

const Post = z.object({
  title: z.string().optional(),
  tags: z.array(z.string()),
  meta: z.object({ at: z.date() }).optional(),
  cover: z.file().optional(),
  files: z.array(z.file()),
});
const BIG = randomBytes(3 * 2 ** 20);
const isBig = async (blob) => BIG.equals(Buffer.from(await blob.arrayBuffer()));
const taking = (part) => endpoint.post("/up").in({ value: part });

/** Keeps what each file holds, since the file itself ends with the request. */
async function receiver(part, way) {
  const got: any[] = [];
  const plain = async (value) =>
    value instanceof File
      ? describeFile(value)
      : Array.isArray(value)
        ? Promise.all(value.map(plain))
        : value;
  const logic = async ({ value }) => {
    const fields = Object.entries(value).map(async ([name, field]) => [name, await plain(field)]);
    got.push(value instanceof File ? await plain(value) : Object.fromEntries(await Promise.all(fields)));
    return ok();
  };
  return { ...(await served(taking(part), logic, { way })), got };
}

describe.each(WAYS)("under %s", (way) => {
  describe("multipart", () => {
    test("repeated fields, JSON parts, empty files and non-Latin names go there and back", async () => {
      await using server = await echo(multipart(Post), { way });
      const files = [
        new File([], "empty.txt", { type: "text/plain" }),
        new File(["a\r\n--\n"], '日本 "語"\r\n100%.csv', { type: "text/csv" }),
      ];
      const fields = { title: "one\ntwo\r\n", tags: ["a", ""], meta: { at: new Date(0) } };
      const { value } = await server.call({ value: { ...fields, files } });
      expect(value).toEqual({ ...fields, files: [expect.any(File), expect.any(File)] });
      expect(await Promise.all(value.files.map(describeFile))).toEqual(
        await Promise.all(files.map(describeFile)),
      );
    });

    test("a field that starts with U+FEFF keeps it", async () => {
      await using server = await receiver(multipart(Post), way);
      await server.call({ value: { title: "\ufeffa", tags: [], files: [] } });
      expect(server.got[0].title).toBe("\ufeffa");
    });

    test.skipIf(!curl)("curl's upload arrives whole", async () => {
      await using server = await receiver(multipart(Post), way);
      writeFileSync(join(folder, "отчёт.txt"), "привет");
      writeFileSync(join(folder, "empty.txt"), "");
      const fields = [
        "tags=a",
        "tags=b",
        'meta={"at":"2026-03-01"};type=application/json',
        "files=@отчёт.txt",
        "files=@empty.txt",
      ];
      await promisify(execFile)(
        curl!,
        ["-sSf", "--noproxy", "*", ...fields.flatMap((field) => ["-F", field]), `${server.url}/up`],
        { cwd: folder },
      );
      expect(server.got).toEqual([
        {
          tags: ["a", "b"],
          meta: { at: new Date("2026-03-01") },
          files: [
            { name: "отчёт.txt", type: "text/plain", text: "привет" },
            { name: "empty.txt", type: "text/plain", text: "" },
          ],
        },
      ]);
    });

    test.each([
      [named("cover", "../../etc/passwd"), "passwd"],
      [named("cover", "C:\\Users\\ada\\cv.pdf"), "cv.pdf"],
      [named("cover", ".."), ""],
      [named("cover", "a%22b;c.txt"), 'a"b;c.txt'],
      [named("cover", 'a\\"b\\".txt'), 'a"b".txt'],
      [`${named("cover", "x")}; filename*=UTF-8''%E6%97%A5.txt`, "日.txt"],
      ["content-disposition: form-data; name=cover; filename=plain.txt", "plain.txt"],
    ])("%s names the file %j", async (head, name) => {
      await using server = await receiver(multipart(Post), way);
      await server.post("/up", typed(MULTIPART, parts([head, "a"])));
      expect(server.got[0].cover.name).toBe(name);
    });

    test("a part's own charset decodes a field, and stays in a file's type", async () => {
      await using server = await receiver(multipart(Post), way);
      const type = "\r\nContent-Type: text/plain; charset=iso-8859-1";
      const body = parts(
        [named("title") + type, Buffer.from("Zoë", "latin1")],
        [named("cover", "a") + type, "a"],
      );
      await server.post("/up", typed(MULTIPART, body));
      expect(server.got).toMatchObject([{ title: "Zoë", cover: { type: "text/plain; charset=iso-8859-1" } }]);
    });

    test.each([
      ["the body's type", "; charset=windows-1252", []],
      ["a _charset_ field", "; charset=utf-8", [[named("_charset_"), "windows-1252"]]],
    ])("the charset in %s decodes the fields that have no type", async (_, parameter, fields) => {
      await using server = await receiver(multipart(Post), way);
      const body = parts(
        [named("title"), Buffer.from("Zo\xeb \x80", "latin1")],
        [`${named("tags")}\r\nContent-Type: text/plain; charset=utf-8`, "日本"],
        [named("cover", "a"), "é"],
        ...fields,
      );
      await server.post("/up", typed(MULTIPART + parameter, body));
      expect(server.got).toEqual([
        { title: "Zoë €", tags: ["日本"], cover: { name: "a", type: "", text: "é" }, files: [] },
      ]);
    });

    test("an unfilled file input is absent, and so is a blank number", async () => {
      await using server = await receiver(multipart(Post.extend({ rank: z.int().optional() })), way);
      const unfilled = (name) => [`${named(name, "")}\r\nContent-Type: application/octet-stream`, ""];
      await server.post(
        "/up",
        typed(MULTIPART, parts(unfilled("cover"), unfilled("files"), [named("rank"), ""])),
      );
      expect(server.got).toEqual([{ tags: [], files: [] }]);
    });

    test("a schema's mime() takes a type that has a charset, and no other type", async () => {
      await using server = await receiver(multipart(z.object({ sheet: z.file().mime("text/csv") })), way);
      const send = (type) =>
        server.post("/up", typed(MULTIPART, parts([`${named("sheet", "a")}\r\nContent-Type: ${type}`, "a"])));
      expect((await send("text/csv; charset=utf-8")).status).toBe(204);
      expect(await send("text/html")).toMatchObject({
        status: 400,
        body: { errors: [{ pointer: "/sheet" }] },
      });
    });

    test("a preamble, an epilogue and undeclared parts are ignored", async () => {
      await using server = await receiver(multipart(Post), way);
      const body = `hello\r\n${parts([named("other", "x"), "x"], [named("title"), "a"]).toString()}${"bye ".repeat(50_000)}`;
      await server.post("/up", typed(MULTIPART, body));
      expect(server.got).toEqual([{ title: "a", tags: [], files: [] }]);
    });

    test.each([
      ["no boundary", "multipart/form-data", parts([named("title"), "a"]), 400],
      ["another boundary", "multipart/form-data; boundary=c", parts([named("title"), "a"]), 400],
      ["a part with no name", MULTIPART, parts(["Content-Type: text/plain", "a"]), 400],
      ["a part whose headers never end", MULTIPART, `--b\r\n${named("title")}\r\n--b--`, 400],
      [
        "a part whose headers are over 8 KiB",
        MULTIPART,
        parts([named("cover", "a".repeat(100_000)), "a"]),
        413,
      ],
      ["a field that is not UTF-8", MULTIPART, parts([named("title"), Buffer.from([0xeb])]), 400],
      ["a field in an unknown charset", `${MULTIPART}; charset=klingon`, parts([named("title"), "a"]), 415],
      [
        "a part in base64",
        MULTIPART,
        parts([`${named("cover", "a")}\r\nContent-Transfer-Encoding: base64`, "YQ=="]),
        415,
      ],
    ])("a body with %s is refused", async (_, type, body, status) => {
      await using server = await receiver(multipart(Post), way);
      expect((await server.post("/up", typed(type, body))).status).toBe(status);
    });

    test("a body cut short at any byte gets 400", async () => {
      await using server = await receiver(multipart(Post), way);
      const whole = parts([named("title"), "a"], [named("cover", "a"), "content"]).subarray(0, -2);
      const statuses = new Set();
      for (let end = 1; end < whole.length; end++)
        statuses.add((await server.post("/up", typed(MULTIPART, whole.subarray(0, end)))).status);
      expect(statuses).toEqual(new Set([400]));
      expect((await server.post("/up", typed(MULTIPART, whole))).status).toBe(204);
    });
  });

  describe("a file as the whole body", () => {
    test.each([
      ["report.pdf", "attachment; filename=report.pdf"],
      ["日本.pdf", `attachment; filename="??.pdf"; filename*=UTF-8''%E6%97%A5%E6%9C%AC.pdf`],
      ["a\r\nx: y", `attachment; filename="a??x: y"; filename*=UTF-8''a%0D%0Ax%3A%20y`],
      ["", "attachment"],
    ])("named %j round-trips", async (name, disposition) => {
      await using server = await echo(file(), { way });
      const { value, headers } = await server.call({
        value: new File(["é"], name, { type: "application/pdf" }),
      });
      expect(await describeFile(value)).toEqual({ name, type: "application/pdf", text: "é" });
      expect([headers.get("content-disposition"), headers.get("content-length")]).toEqual([disposition, "2"]);
    });

    test("may be empty", async () => {
      await using server = await echo(file(), { way });
      const { value } = await server.call({ value: new File([], "a", { type: "text/plain" }) });
      expect(await describeFile(value)).toEqual({ name: "a", type: "text/plain", text: "" });
    });

    test("must be of the declared range of types", async () => {
      await using server = await echo(file({ mediaType: "image/*", disposition: "inline" }), { way });
      expect((await server.post("/echo", typed("image/png", "a"))).headers).toMatchObject({
        "content-type": "image/png",
        "content-disposition": "inline",
      });
      expect((await server.post("/echo", typed("text/html", "a"))).status).toBe(415);
      await expect(server.call({ value: new File(["a"], "a", { type: "text/html" }) })).rejects.toMatchObject(
        { kind: "input" },
      );
    });

    test.skipIf(!curl)("comes from curl, with a name in raw UTF-8", async () => {
      await using server = await receiver(file(), way);
      const text = "é".repeat(2 ** 20);
      writeFileSync(join(folder, "large"), text);
      const disposition = 'Content-Disposition: attachment; filename="résumé.txt"';
      await promisify(execFile)(
        curl!,
        ["-sSf", "--noproxy", "*", "-X", "POST", "-T", "large", "-H", disposition, `${server.url}/up`],
        { cwd: folder },
      );
      expect(server.got).toEqual([{ name: "résumé.txt", type: "", text }]);
    });
  });

  describe.each([
    ["a file", file(), "application/pdf", BIG, (value) => value],
    [
      "a multipart file",
      multipart(Post),
      MULTIPART,
      parts([named("cover", "a"), BIG]),
      (value) => value.cover,
    ],
  ])("%s past 1 MiB", (_, part, type, body, fileOf) => {
    const length = { "content-type": type, "content-length": body.length };

    test.each([
      ["plain", () => typed(type, body)],
      ["in gzip", () => typed(type, gzipSync(body, { level: 0 }), { "content-encoding": "gzip" })],
    ])("sent %s is in a private temporary file while the logic runs", async (_, init) => {
      let seen;
      const logic = async ({ value }) => {
        const modes = temporaryFiles().map((name) => statSync(join(spool, name)).mode & 0o777);
        seen = [modes, await isBig(fileOf(value))];
        return ok();
      };
      await using server = await served(taking(part), logic, { way });
      await server.post("/up", init());
      expect(seen).toEqual([[0o600], true]);
    });

    test("can be sent back", async () => {
      await using server = await served(taking(part).out(file()), ({ value }) => ok(fileOf(value)), { way });
      expect(BIG.equals((await server.post("/up", typed(type, body))).bytes)).toBe(true);
    });

    test("leaves no file when the logic throws", async () => {
      await using server = await served(taking(part), () => Promise.reject(new Error("no")), { way });
      expect((await server.post("/up", typed(type, body))).status).toBe(500);
    });

    test("leaves no file when it turns out to be over the limit", async () => {
      await using server = await served(taking(part), () => ok(), { way, limits: { uploadBytes: 2 ** 21 } });
      expect((await server.post("/up", typed(type, body, { "transfer-encoding": "chunked" }))).status).toBe(
        413,
      );
    });

    test("leaves no file when the client stalls", async () => {
      await using server = await served(taking(part), () => ok(), { way, limits: { bodyPauseMs: 200 } });
      const { outgoing, answer } = server.open("POST", "/up", length);
      outgoing.write(body.subarray(0, 2 ** 21));
      expect((await answer()).status).toBe(408);
    });

    test("never reaches the logic, and leaves no file, when the client leaves midway", async () => {
      await using server = await served(taking(part), () => ok(), { way });
      const { outgoing } = server.open("POST", "/up", length);
      outgoing.write(body.subarray(0, 2 ** 21));
      await vi.waitFor(() => expect(temporaryFiles()).toHaveLength(1), 10_000);
      outgoing.destroy();
      await vi.waitFor(() => expect(temporaryFiles()).toEqual([]), 10_000);
      expect([server.inputs, server.problems()]).toEqual([[], []]);
    });

    test("leaves no file when the client leaves while the logic runs", async () => {
      const [running, done] = [gate(), gate()];
      await using server = await served(taking(part), () => (running.open(), done.opened.then(() => ok())), {
        way,
      });
      const { outgoing } = server.open("POST", "/up", length);
      outgoing.end(body);
      await running.opened;
      expect(temporaryFiles()).toHaveLength(1);
      outgoing.destroy();
      await vi.waitFor(() => expect(temporaryFiles()).toEqual([]), 10_000);
      done.open();
    });

    test("gets 500, and never a shorter file, when it can't be stored", async () => {
      await using server = await served(taking(part), () => ok(), { way });
      vi.stubEnv("TMPDIR", join(spool, "missing"));
      const { status } = await server
        .post("/up", typed(type, body))
        .finally(() => vi.stubEnv("TMPDIR", spool));
      expect([status, server.problems()]).toEqual([500, [expect.stringContaining("ENOENT")]]);
    });
  });

  test("a large file leaves nothing behind when another field is refused", async () => {
    await using server = await receiver(multipart(Post), way);
    const body = parts([named("cover", "a"), BIG], [named("meta"), "{"]);
    expect(await server.post("/up", typed(MULTIPART, body))).toMatchObject({
      status: 400,
      body: { errors: [{ pointer: "/meta" }] },
    });
  });

  test("small files share the 1 MiB of memory", async () => {
    let onDisk;
    await using server = await served(
      taking(multipart(Post)),
      () => ((onDisk = temporaryFiles().length), ok()),
      { way },
    );
    await server.post(
      "/up",
      typed(MULTIPART, parts(...Array(5).fill([named("files", "a"), BIG.subarray(0, 400_000)]))),
    );
    expect(onDisk).toBe(3);
  });
});
