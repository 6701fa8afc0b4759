import { endpoint, json } from "tapir-ts";
import { createClient, fromResponse, unwrap } from "tapir-ts/client";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { plainServer, reply, TRANSPORTS } from "./transports.js";

const api = { books: { count: endpoint.get("/count").out(json(z.int())) } };

describe.each(TRANSPORTS)("interceptors on $name", ({ transport }) => {
  test("run in order around each attempt, on headers of its own", async () => {
    const { baseUrl, requests } = await plainServer((response, _, count) =>
      reply(count === 1 ? 503 : 200, "1")(response),
    );
    const seen = [];
    const interceptors = ["outer", "inner"].map((name) => ({
      name,
      async intercept(request, next) {
        request.headers.via = `${request.headers.via ?? ""}/${name}`;
        const response = await next(request);
        seen.push(`${name} ${request.endpoint.definition.name} ${request.attempt} ${response.status}`);
        return response;
      },
    }));
    await createClient(api, { baseUrl, transport, interceptors, retry: { delayMs: 1 } }).books.count();
    expect(requests.map(({ headers }) => headers.via)).toEqual(["/outer/inner", "/outer/inner"]);
    expect(seen).toEqual([
      "inner books.count 1 503",
      "outer books.count 1 503",
      "inner books.count 2 200",
      "outer books.count 2 200",
    ]);
  });

  test("see a failure as a ClientError, and may answer in its place", async () => {
    const { baseUrl } = await plainServer((response) => response.destroy());
    const intercept = (request, next) =>
      next(request).catch(({ kind }) => fromResponse(Response.json(kind === "network" ? 7 : 0)));
    const client = createClient(api, { baseUrl, transport, interceptors: [{ name: "fallback", intercept }] });
    expect(unwrap(await client.books.count())).toBe(7);
  });

  test("throw their own errors to the caller, with no retry", async () => {
    const { baseUrl } = await plainServer(reply(200, "1"));
    const thrown = [];
    const intercept = () => {
      thrown.push(new RangeError("circuit open"));
      throw thrown[0];
    };
    const client = createClient(api, {
      baseUrl,
      transport,
      retry: true,
      interceptors: [{ name: "breaker", intercept }],
    });
    await expect(client.books.count()).rejects.toBeInstanceOf(RangeError);
    expect(thrown).toHaveLength(1);
  });
});
