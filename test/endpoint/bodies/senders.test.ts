import { endpoint, form, header, int64, multipart, ndjson, ok } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { collect, MULTIPART, parts, served, typed } from "../served.js";

// Spellings that other people's clients use.

describe.each(WAYS)("under %s", (way) => {
  const taking = (part) => served(endpoint.post("/it").in({ value: part }), () => ok(), { way });

  test.each([
    ["a browser's quote", 'filename="a%22b.txt"', 'a"b.txt'],
    ["Go's quote", 'filename="a\\"b.txt"', 'a"b.txt'],
    ["Go's quotes and a semicolon", 'filename="\\"a\\"; b.txt"', '"a"; b.txt'],
    ["a Windows path", 'filename="C:\\photos\\a.txt"', "a.txt"],
    ["an extended name", "filename*=UTF-8''%C3%A9.txt", "é.txt"],
  ])("a file name with %s arrives", async (_, parameter, name) => {
    await using server = await taking(multipart(z.object({ doc: z.file() })));
    await server.post(
      "/it",
      typed(MULTIPART, parts([`Content-Disposition: form-data; name="doc"; ${parameter}`, "x"])),
    );
    expect(server.inputs.map(({ value }) => value.doc.name)).toEqual([name]);
  });

  test("a boundary with = and no quotes is read, and the charset after it", async () => {
    await using server = await taking(multipart(z.object({ a: z.string() })));
    const boundary = "----=_Part_0_1.2";
    const body = `--${boundary}\r\nContent-Disposition: form-data; name="a"\r\n\r\n\xe9\r\n--${boundary}--\r\n`;
    const type = `multipart/form-data; boundary=${boundary}; charset=ISO-8859-1`;
    await server.post("/it", typed(type, Buffer.from(body, "latin1")));
    expect(server.inputs).toEqual([{ value: { a: "é" } }]);
  });

  test.each([
    ['charset="Shift_JIS"', "a=%83e%83X+%83g", "テス ト"],
    ["CHARSET=windows-1252 ; x=1", "a=%80\xe9", "€é"],
    ['x="; charset=utf-16"; charset=utf-8', "a=%C3%A9", "é"],
  ])("a form with %s is decoded", async (parameters, sent, a) => {
    await using server = await taking(form(z.object({ a: z.string() })));
    await server.post(
      "/it",
      typed(`application/x-www-form-urlencoded; ${parameters}`, Buffer.from(sent, "latin1")),
    );
    expect(server.inputs).toEqual([{ value: { a } }]);
  });

  test("runs of blank NDJSON lines are skipped, and an int64 keeps its digits", async () => {
    let items: unknown;
    const description = endpoint.post("/it").in({ value: ndjson(int64()) });
    await using server = await served(
      description,
      async ({ value }) => ok(void (items = await collect(value))),
      { way },
    );
    const blank = " \r\n\n".repeat(50_000);
    await server.post("/it", typed("application/x-ndjson", `${blank}1${blank}  9007199254740993${blank}`));
    expect(items).toEqual([1n, 9007199254740993n]);
  });
});

test("no-transform joins the Cache-Control that a stream of items declares", async () => {
  const description = endpoint
    .get("/it")
    .out({ items: ndjson(z.int()), caching: header("cache-control", z.string()) });
  await using server = await served(description, () => ok({ items: [1], caching: "max-age=5" }));
  expect((await server.get("/it")).headers["cache-control"]).toBe("max-age=5, no-transform");
});
