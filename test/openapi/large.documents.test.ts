import { mockEndpoints, testClient } from "tapir-ts/testing";
import { describe, expect, test } from "vitest";
import { documentOf } from "./documents.js";
import { TANGLES, tangle } from "./tangle.js";

describe.for(TANGLES)("schemas that %s, %i of them", ([, size, options]) => {
  const api = tangle(size, options);

  test("make a document that grows with their number alone, and whose references all lead somewhere", () => {
    const document = documentOf(api, { refusals: false });
    const text = JSON.stringify(document);
    expect(Object.keys(document.paths)).toHaveLength(size);
    expect(text.length / size).toBeLessThan(60_000);
    const referred = new Set(text.match(/(?<=#\/components\/schemas\/)[^"]*/g));
    expect(referred).toEqual(new Set(Object.keys(document.components.schemas)));
  });

  test("get mocks whose answers are small and not empty", async () => {
    await using client: any = testClient(api, mockEndpoints(api));
    for (const name of ["node0", `node${size / 2}`, `node${size - 10}`]) {
      const { status, value } = await client[name]({ node: { id: 7 } });
      expect([status, value]).toMatchObject([200, { id: 7, link0: { id: expect.any(Number) } }]);
      expect(JSON.stringify(value).length).toBeLessThan(200_000);
    }
  });
});
