import { cookie, endpoint, header, ok, setCookie } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { served } from "../served.js";

const SPLITTING = "a\r\nx-injected: 1";

describe.each(WAYS)("under %s", (way) => {
  const giving = (part, value) => served(endpoint.get("/it").out(part), () => ok(value), { way });
  const taking = (inputs) => served(endpoint.get("/it").in(inputs), () => ok(), { way });

  test.each([
    ["a header", header("x-note", z.string()), SPLITTING],
    ["a header's item", header("x-note", z.array(z.string())), ["a", SPLITTING]],
    ["a cookie's path", setCookie("a", z.string()), { value: "a", path: `/${SPLITTING}` }],
    ["a cookie's domain", setCookie("a", z.string()), { value: "a", domain: "a.example; Secure" }],
  ])("text that would split %s is a 500", async (_, part, value) => {
    await using server = await giving(part, value);
    const { status, headers } = await server.get("/it");
    expect([status, headers["x-injected"], headers["set-cookie"]]).toEqual([500, undefined, undefined]);
  });

  test("a cookie with a misspelt attribute is a 500, and isn't sent without it", async () => {
    await using server = await giving(setCookie("a", z.string()), { value: "a", httponly: true });
    const { status, headers } = await server.get("/it");
    expect([status, headers["set-cookie"]]).toEqual([500, undefined]);
  });

  test.each([SPLITTING, "日本", " padded"])("the client refuses %j for a header", async (note) => {
    await using server = await taking({ note: header(z.string()) });
    await expect(server.call({ note })).rejects.toMatchObject({ kind: "input" });
  });

  const instant = new Date("1994-11-06T08:49:37Z");

  test.each([
    "Sun, 06 Nov 1994 08:49:37 GMT",
    "Sunday, 06-Nov-94 08:49:37 GMT",
    "Sun Nov  6 08:49:37 1994",
    "1994-11-06T08:49:37Z",
  ])("any header reads the date %s", async (date) => {
    const since = header("if-modified-since", z.date().optional());
    await using server = await taking({ since, own: header(z.date()), many: header(z.array(z.date())) });
    await server.get("/it", { headers: { "if-modified-since": date, own: date, many: `${date}, ${date}` } });
    expect(server.inputs).toEqual([{ since: instant, own: instant, many: [instant, instant] }]);
  });

  test.each(["Sun, 31 Nov 1994 08:49:37 GMT", "Sun, 06 Nov 1994 08:49:37 PST"])(
    "%s is no date",
    async (date) => {
      await using server = await taking({ date: header(z.date()) });
      expect((await server.get("/it", { headers: { date } })).status).toBe(400);
    },
  );

  test.each([
    ["Last-Modified", "Sun, 06 Nov 1994 08:49:37 GMT"],
    ["expires", "Sun, 06 Nov 1994 08:49:37 GMT"],
    ["x-made", "1994-11-06T08:49:37.000Z"],
  ])("a date in %s is written as %s", async (name, written) => {
    await using server = await giving(header(name, z.date()), instant);
    expect((await server.get("/it")).headers[name.toLowerCase()]).toBe(written);
    expect((await server.call()).value).toEqual(instant);
  });

  test("a list under Set-Cookie has a line for each item, beside those of setCookie", async () => {
    const lines = ["a=1; Expires=Sun, 06 Nov 1994 08:49:37 GMT", "b=2,c=3"];
    const part = { one: setCookie("z", z.int()), more: header("Set-Cookie", z.array(z.string())) };
    await using server = await giving(part, { one: { value: 0 }, more: lines });
    expect((await server.get("/it")).headers["set-cookie"]).toEqual(["z=0", ...lines]);
    expect((await server.call()).value.more).toEqual(["z=0", ...lines]);
  });

  test("Last-Event-ID carries any text, as UTF-8", async () => {
    await using server = await taking({ id: header("Last-Event-ID", z.string()) });
    await server.get("/it", { headers: { "last-event-id": Buffer.from("à 日本%41").toString("latin1") } });
    await server.call({ id: "à 日本%41" });
    expect(server.inputs).toEqual(Array(2).fill({ id: "à 日本%41" }));
    await expect(server.call({ id: SPLITTING })).rejects.toMatchObject({ kind: "input" });
  });

  test("a redirect is a 3xx with a Location, which the client gives and doesn't follow", async () => {
    const description = endpoint.get("/it").out(303, header("location", z.string()));
    await using server = await served(description, () => ok("/there?a=1"), { way });
    expect(await server.get("/it")).toMatchObject({ status: 303, headers: { location: "/there?a=1" } });
    expect(await server.call()).toMatchObject({ ok: true, status: 303, value: "/there?a=1" });
  });

  test("each cookie is escaped, has a Set-Cookie line of its own, and reaches the client", async () => {
    const value = {
      session: { value: "a; b=\r\n日", httpOnly: true, secure: true, sameSite: "lax", path: "/" },
      visits: { value: 0, maxAge: 0, expires: new Date(0) },
    };
    await using server = await giving(
      {
        session: setCookie("sid", z.string()),
        visits: setCookie("n", z.int()),
        unset: setCookie("x", z.string().optional()),
      },
      value,
    );
    expect((await server.get("/it")).headers["set-cookie"]).toEqual([
      "sid=a%3B%20b%3D%0D%0A%E6%97%A5; Path=/; HttpOnly; Secure; SameSite=Lax",
      "n=0; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT",
    ]);
    expect((await server.call()).value).toEqual(value);
  });

  test.each([
    [z.int().optional(), undefined],
    [z.array(z.string()), []],
  ])("a cookie with nothing to hold is removed: %#", async (schema, value) => {
    await using server = await giving(setCookie("a", schema), { value, maxAge: 60, path: "/" });
    expect((await server.get("/it")).headers["set-cookie"]).toEqual(["a=; Max-Age=0; Path=/"]);
    expect((await server.call()).value).toEqual({ value, maxAge: 0, path: "/" });
  });

  test("the client's cookies are escaped, and arrive as they were", async () => {
    await using server = await taking({ note: cookie(z.string()), count: cookie("n", z.int()) });
    await server.call({ note: '"a"; n=2\r\n日', count: 1 });
    expect(server.inputs).toEqual([{ note: '"a"; n=2\r\n日', count: 1 }]);
  });

  test.each([
    ["other=%zz; note=a+b=", "a+b="],
    ['note="quoted"', "quoted"],
    ["note=first; note=second", "first"],
    ["flag; note=", ""],
  ])("Cookie: %s gives %j", async (text, note) => {
    await using server = await taking({ note: cookie(z.string()) });
    await server.get("/it", { headers: { cookie: text } });
    expect(server.inputs).toEqual([{ note }]);
  });

  test("a cookie that is missing or doesn't fit gets 400", async () => {
    await using server = await taking({ note: cookie(z.string()), count: cookie("n", z.int()) });
    expect((await server.get("/it", { headers: { cookie: "n=x" } })).body.errors).toMatchObject([
      { in: "cookie", name: "note" },
      { in: "cookie", name: "n" },
    ]);
  });
});
