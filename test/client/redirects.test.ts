import { auth, cookie, endpoint, header, json, query, stream } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { plainServer, reply, TRANSPORTS } from "./transports.js";

const to = (status, location) => reply(status, undefined, { location });
const moving =
  (status) =>
  (response, { url }) =>
    (url.startsWith("/old") ? to(status, "new#part") : reply(204))(response);

const secured = endpoint
  .securityIn({
    token: auth.bearer(),
    inHeader: auth.apiKey(header(z.string())),
    inQuery: auth.apiKey(query(z.string())),
    inCookie: auth.apiKey(cookie(z.string())),
  })
  .get("/old");
const secrets = {
  security: { token: "secret", inHeader: "secret", inQuery: "secret", inCookie: "secret" },
  headers: { "x-own": "secret", "accept-language": "pl" },
  interceptors: [
    {
      name: "sign",
      intercept: (request, next) =>
        next({ ...request, headers: { ...request.headers, "x-signature": "secret" } }),
    },
  ],
};

describe.each(TRANSPORTS)("a redirect on $name", ({ transport }) => {
  test.each([
    [301, "post", "GET", ""],
    [302, "post", "GET", ""],
    [302, "put", "PUT", "1"],
    [303, "put", "GET", ""],
    [307, "post", "POST", "1"],
    [308, "post", "POST", "1"],
  ])("of %i turns a %s into a %s", async (status, verb, method, body) => {
    const { baseUrl, requests } = await plainServer(moving(status));
    await createClient(endpoint[verb]("/old").in({ n: json(z.int()) }), { baseUrl, transport })({ n: 1 });
    expect(requests[1]).toMatchObject({ url: "/new", method, body });
    expect("content-type" in requests[1].headers).toBe(body !== "");
  });

  test("that is declared comes back unfollowed", async () => {
    const { baseUrl, requests } = await plainServer(moving(303));
    const result = await createClient(endpoint.post("/old").out(303, header("location", z.string())), {
      baseUrl,
      transport,
    })();
    expect([result.status, result.value, requests.length]).toEqual([303, "new#part", 1]);
  });

  test("within the origin keeps the credentials", async () => {
    const { baseUrl, requests } = await plainServer(moving(307));
    await createClient(secured, { baseUrl, transport, ...secrets })();
    expect(requests[1].headers).toEqual(requests[0].headers);
    expect(requests[1].headers.authorization).toBe("Bearer secret");
  });

  test("to another origin carries no credential, there or back", async () => {
    const home = await plainServer((response, _, count) =>
      (count === 1 ? to(307, other.baseUrl) : reply(204))(response),
    );
    const other = await plainServer(to(307, `${home.baseUrl}/back`));
    await createClient(secured, { baseUrl: home.baseUrl, transport, ...secrets })();
    expect(JSON.stringify(home.requests[0]).match(/secret/g)).toHaveLength(6);
    expect(JSON.stringify([other.requests, home.requests[1]])).not.toContain("secret");
    expect(other.requests).toMatchObject([{ headers: { "accept-language": "pl" } }]);
  });

  test.each([
    ["in a loop", "/old", 21],
    ["to another scheme", "data:,1", 1],
    ["to no URL", "http://", 1],
  ])('%s is "status"', async (_, location, count) => {
    const { baseUrl, requests } = await plainServer(to(302, location));
    await expect(createClient(endpoint.get("/old"), { baseUrl, transport })()).rejects.toMatchObject({
      kind: "status",
      status: 302,
    });
    expect(requests).toHaveLength(count);
  });

  test.each([
    ["raw UTF-8", Buffer.from("/é?q=€").toString("latin1")],
    ["escapes", "/%C3%A9?q=%E2%82%AC"],
  ])("to a Location in %s arrives there", async (_, location) => {
    const { baseUrl, requests } = await plainServer((response, _, count) =>
      count === 1
        ? response.socket.end(
            `HTTP/1.1 302 Found\r\nlocation: ${location}\r\nconnection: close\r\n\r\n`,
            "latin1",
          )
        : reply(204)(response),
    );
    await createClient(endpoint.get("/old"), { baseUrl, transport })();
    expect(requests[1].url).toBe("/%C3%A9?q=%E2%82%AC");
  });

  test("never sends a stream again", async () => {
    const { baseUrl, requests } = await plainServer(moving(307));
    const put = createClient(endpoint.put("/old").in({ data: stream() }), { baseUrl, transport });
    await expect(put({ data: ["a"] })).rejects.toThrow(/redirect|307/);
    expect(requests).toHaveLength(1);
  });
});
