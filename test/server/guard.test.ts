import { attributeKey, auth, endpoint, fail, header, json, ok, query, text } from "tapir-ts";
import { guard, handle, toFastify } from "tapir-ts/server";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { start, WAYS } from "../support/server.js";

const tenant = endpoint
  .prefix("/tenants/{tenant}", { tenant: z.int() })
  .securityIn({ token: auth.bearer() })
  .errorOut(403);
const headers = { authorization: "Bearer ada" };
const admit = ({ token }) => ok(token);
const done = () => ok();

test("a guard gets the credentials and the base's captures, and the logic gets the principal and no credential", async () => {
  const logic = vi.fn(admit);
  const get = tenant
    .get("/books/{id}")
    .in({ full: query(z.boolean()) })
    .out(json(z.unknown()));
  await using server = await start(
    guard(tenant, logic).handle(get, (input, { principal }) => ok({ input, principal })),
  );
  expect((await server.get("/tenants/3/books/b?full=1", { headers })).body).toEqual({
    input: { tenant: 3, id: "b", full: true },
    principal: "ada",
  });
  expect(logic.mock.calls[0][0]).toEqual({ token: "ada", tenant: 3 });
});

test("the base's captures come before the guard, and the other parameters after it", async () => {
  await using server = await start(
    guard(tenant, () => fail(403)).handle(tenant.get("/{id}", { id: z.int() }), done),
  );
  expect((await server.get("/tenants/x/1", { headers })).status).toBe(400);
  expect((await server.get("/tenants/1/x", { headers })).status).toBe(403);
});

test("a guard leaves unsecured endpoints public", async () => {
  const api = { open: endpoint.get("/open"), closed: tenant.get("/") };
  await using server = await start(
    guard(tenant, () => fail(403)).implement(api, { open: done, closed: done }),
  );
  expect((await server.get("/open")).status).toBe(204);
  expect((await server.get("/tenants/1", { headers })).status).toBe(403);
});

test("a guard reads an endpoint's attributes", async () => {
  const role = attributeKey("role");
  const byRole = guard(tenant, ({ token }, context) =>
    context.endpoint.attribute(role) === token ? ok() : fail(403),
  );
  await using server = await start(byRole.handle(tenant.get("/").attribute(role, "ada"), done));
  expect((await server.get("/tenants/1", { headers })).status).toBe(204);
  expect((await server.get("/tenants/1", { headers: { authorization: "Bearer bob" } })).status).toBe(403);
});

test.each([
  ["throws", () => Promise.reject(new Error("no database"))],
  ["gives nothing", () => undefined],
  ["gives a bare principal", () => ({ name: "ada" })],
  ["gives false", async () => false],
])("a guard that %s lets nobody in", async (_, logic) => {
  const behind = vi.fn(done);
  await using server = await start(guard(tenant, logic).handle(tenant.get("/"), behind));
  expect((await server.get("/tenants/1", { headers })).status).toBe(500);
  expect(behind).not.toHaveBeenCalled();
});

test("a guard of a base with no credential runs for all that derive from it", async () => {
  const local = endpoint.errorOut(403);
  await using server = await start(guard(local, () => fail(403)).handle(local.get("/"), done));
  expect((await server.get("/")).status).toBe(403);
});

test("protect puts a ready-made piece behind the guard", async () => {
  const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
  const page = handle(endpoint.get("/page").out(text()), () => ok("hello"));
  await using server = await start(
    guard(staff, ({ token }) => (token === "ada" ? ok() : fail(403))).protect(page),
  );
  expect((await server.get("/page")).status).toBe(401);
  expect((await server.get("/page", { headers: { authorization: "Bearer bob" } })).status).toBe(403);
  expect((await server.get("/page", { headers })).text).toBe("hello");
});

test("a protected piece keeps its own error beside the base's of the same status", async () => {
  const hidden = endpoint.securityIn({ token: auth.bearer() }).errorOut(404, text());
  const page = handle(endpoint.get("/page").errorOut(404), () => fail(404));
  await using server = await start(
    guard(hidden, ({ token }) => (token === "ada" ? ok() : fail(404, "nothing here"))).protect(page),
  );
  const stranger = await server.get("/page", { headers: { authorization: "Bearer bob" } });
  expect(stranger).toMatchObject({ status: 404, text: "nothing here" });
  expect(await server.get("/page", { headers })).toMatchObject({ status: 404, text: "" });
});

describe.each(WAYS)("and, under %s", (way) => {
  const members = endpoint.securityIn({ token: auth.bearer() }).errorOut(401).errorOut(403);
  const signedIn = guard(members, async ({ token }) =>
    token === "nobody" ? fail(401) : ok({ name: token }),
  );
  const admin = signedIn.and((user) => (user.name === "ada" ? ok({ ...user, admin: true }) : fail(403)));
  const me = members.get("/me").out(json(z.unknown()));
  const show = (_, { principal }) => ok(principal);
  const as = (name) => ({ headers: { authorization: `Bearer ${name}` } });

  test("each check gets the principal before it, and the first guard is left as it was", async () => {
    const last = vi.fn(async (user, { request }) => ok({ ...user, method: request.method }));
    const other = members.get("/other").out(json(z.unknown()));
    await using server = await start([admin.and(last).handle(me, show), signedIn.handle(other, show)], {
      way,
    });
    expect((await server.get("/me", as("nobody"))).status).toBe(401);
    expect((await server.get("/me", as("bob"))).status).toBe(403);
    expect(last).not.toHaveBeenCalled();
    expect((await server.get("/me", as("ada"))).body).toEqual({ name: "ada", admin: true, method: "GET" });
    expect((await server.get("/other", as("bob"))).body).toEqual({ name: "bob" });
  });

  test("a role is checked before a parameter or the body is read", async () => {
    const read = vi.fn(() => true);
    const upload = members.post("/{id}", { id: z.string().refine(read) }).in({ note: json(z.string()) });
    await using server = await start(admin.handle(upload, done), { way });
    // The body is announced and never sent, so an answer shows that nothing waited for it.
    const announced = { ...as("bob").headers, "content-type": "application/json", "content-length": 100 };
    expect((await server.post("/1", { headers: announced })).status).toBe(403);
    expect(read).not.toHaveBeenCalled();
  });

  test.each([
    ["throws", () => Promise.reject(new Error("no database"))],
    ["gives nothing", () => undefined],
    ["gives true", () => true],
  ])("a check that %s lets nobody in", async (_, check) => {
    const behind = vi.fn(show);
    await using server = await start(signedIn.and(check).handle(me, behind), { way });
    expect((await server.get("/me", as("ada"))).status).toBe(500);
    expect(behind).not.toHaveBeenCalled();
  });

  test("a protected piece is behind the check too", async () => {
    await using server = await start(admin.protect(handle(endpoint.get("/page"), done)), { way });
    expect((await server.get("/page", as("bob"))).status).toBe(403);
    expect((await server.get("/page", as("ada"))).status).toBe(204);
  });
});

const lookalike = endpoint.securityIn({ token: auth.bearer() }).get("/other");
const doubled = tenant.securityIn({ key: auth.apiKey(header("x-key", z.string())) }).get("/");

test.each([
  [
    "a secured endpoint with no guard",
    () => toFastify(handle(tenant.get("/"), done)),
    "MISSING_GUARD",
    "guard(base, logic)",
  ],
  [
    "an endpoint of another base",
    () => guard(tenant, admit).handle(lookalike, done),
    "WRONG_GUARD",
    "GET /other wasn't derived",
  ],
  [
    "an added credential",
    () => guard(tenant, admit).implement({ doubled }, { doubled: done }),
    "WRONG_GUARD",
    'doubled (GET /tenants/{tenant}) adds the credential "key"',
  ],
  [
    "a check that is no function",
    () => guard(tenant, admit).and(guard(tenant, admit)),
    "WRONG_GUARD",
    ".and() takes a function",
  ],
  [
    "a middleware that is none",
    () => guard(tenant, admit).use({}),
    "INVALID_OPTION",
    ".use() takes a middleware or a function",
  ],
  [
    "protecting a secured piece",
    () => guard(tenant, admit).protect(handle(lookalike, done)),
    "WRONG_GUARD",
    "secured already",
  ],
  [
    "protecting with a base that has captures",
    () => guard(tenant, admit).protect(handle(endpoint.get("/"), done)),
    "WRONG_GUARD",
    "path parameters",
  ],
])("%s fails at start-up", (_, build, code, message) => {
  expect(build).toThrow(expect.objectContaining({ code, message: expect.stringContaining(message) }));
});
