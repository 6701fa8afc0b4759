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
