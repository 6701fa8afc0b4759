import { bytes, endpoint, form, json, ndjson, ok, oneOfBody, sse, text } from "tapir-ts";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { WAYS } from "../../support/server.js";
import { collect, served } from "../served.js";

const Answer = z.object({ text: z.string().optional() });
const Piece = z.object({ delta: z.string() });

describe.each(WAYS)("bodies with different schemas under %s", (way) => {
  const giving = (part, make) => served(endpoint.get("/it").out(part), () => ok(make()), { way });

  async function* pieces() {
    yield { data: { delta: "a" } };
  }

  test.each([undefined, "application/json", "text/event-stream"])(
    "the value decides between JSON and events, when Accept is %s",
    async (accept) => {
      const part = oneOfBody(json(Answer), sse(Piece));
      await using whole = await giving(part, () => ({ text: "a" }));
      await using streamed = await giving(part, pieces);
      const headers = accept ? { accept } : {};
      expect((await whole.get("/it", { headers })).body).toEqual({ text: "a" });
      expect((await streamed.get("/it", { headers })).text).toContain('data: {"delta":"a"}\n\n');
      expect((await whole.call()).value).toEqual({ text: "a" });
      expect(await collect((await streamed.call()).value)).toMatchObject([{ data: { delta: "a" } }]);
    },
  );

  test("Accept picks among the formats that a value can have", async () => {
    const part = oneOfBody(
      bytes({ mediaType: "video/mp4" }),
      bytes({ mediaType: "image/webp" }),
      json(Answer),
    );
    await using server = await giving(part, () => Uint8Array.of(1));
    const typeFor = async (accept) =>
      (await server.get("/it", { headers: { accept } })).headers["content-type"];
    expect(await typeFor("application/json, image/*;q=0.5")).toBe("image/webp");
    expect(await typeFor("*/*")).toBe("video/mp4");
  });

  test("a list goes as JSON or as items, and items forbid a proxy to transform them", async () => {
    await using server = await giving(oneOfBody(json(z.array(Piece)), ndjson(Piece)), () => [{ delta: "a" }]);
    expect((await server.get("/it")).headers).not.toHaveProperty("cache-control");
    expect(await server.get("/it", { headers: { accept: "application/x-ndjson" } })).toMatchObject({
      text: '{"delta":"a"}\n',
      headers: { "cache-control": "no-transform" },
    });
  });

  test("a value that fits no format is a 500, whose log has the error of the format that it suits", async () => {
    await using server = await giving(oneOfBody(sse(Piece), json(Answer)), () => ({ text: 1 }));
    expect((await server.get("/it")).status).toBe(500);
    expect(server.problems()).toEqual([expect.stringContaining("/text")]);
  });

  test("the client sends a value in the format that fits it, or the one that it is told to", async () => {
    const part = oneOfBody(json(Piece), form(z.object({ n: z.int() })), text());
    await using server = await served(endpoint.post("/it").in({ value: part }), () => ok(), { way });
    const inputs = [{ delta: "a" }, { n: 1 }, "plain"].map((value) => ({ value }));
    for (const input of inputs) await server.call(input);
    expect(server.inputs).toEqual(inputs);
    await expect(server.call({ value: "plain" }, { contentType: "application/json" })).rejects.toMatchObject({
      kind: "input",
    });
  });

  test("a format that would drop a field gives way to one that declares it", async () => {
    const part = oneOfBody(json(Answer), form(z.object({ n: z.int() })));
    await using server = await served(endpoint.post("/it").in({ value: part }), () => ok(), { way });
    await server.call({ value: { n: 1 } });
    expect(server.inputs).toEqual([{ value: { n: 1 } }]);
  });
});
