import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../src/codec/json-text.js";
import { outcomeOf, runs } from "./sides.js";

const depthOf = (value: unknown): number =>
  typeof value === "object" && value !== null ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
const withoutProto = (key: string, value: unknown) => (key === "__proto__" ? undefined : value);

const NOT_JSON = { issues: [expect.stringMatching(/^: Not valid JSON( at position \d+)?$/)] };

function byJsonParse(text: string) {
  try {
    return { value: JSON.parse(text, withoutProto) };
  } catch {
    return NOT_JSON;
  }
}

test("JSON is read if it is within the depth, and refused if not", async () => {
  await fc.assert(
    fc.asyncProperty(fc.json({ depthSize: "medium" }), fc.nat(4), async (text, limit) => {
      const tooDeep = depthOf(JSON.parse(text)) > limit;
      expect(await outcomeOf(() => parseJson(text, limit))).toEqual(
        tooDeep
          ? { issues: [`: Nested more than ${limit} levels deep`] }
          : { value: JSON.parse(text, withoutProto) },
      );
    }),
    runs(1000),
  );
});

test("any text is read as JSON.parse reads it, or refused without being quoted", async () => {
  const tokens = fc.array(
    fc.constantFrom("[", "]", "{", "}", ",", ":", '"', "\\", '"\\u0041"', '"__proto__"', "1", "\ufeff", " "),
    { maxLength: 6 },
  );
  const damaged = fc
    .tuple(fc.json(), fc.nat(20), fc.string({ maxLength: 1 }))
    .map(([text, at, put]) => text.slice(0, at) + put + text.slice(at + 1));
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        fc.string({ unit: "binary" }),
        damaged,
        tokens.map((all) => all.join("")),
      ),
      async (text) => {
        const expected = byJsonParse(text);
        expect(await outcomeOf(() => parseJson(text, 128))).toEqual(expected);
      },
    ),
    { ...runs(2000), examples: [['\ufeff"\\u0041"'], ['" at position 7'], ["x at position 1234"]] },
  );
});

test("a message doesn't take digits from the text for a position", async () => {
  expect(await outcomeOf(() => parseJson("at position 1234", 128))).toEqual({
    issues: [expect.not.stringContaining("1234")],
  });
});

test.each([
  "__proto__",
  "\\u005F_proto__",
  "__\\u0070roto__",
  "__p\\u0072oto__",
  "__pr\\u006fto__",
  "__pro\\u0074o__",
])("the key %s is dropped", (key) => {
  expect(JSON.stringify(parseJson(`{"a":{"${key}":{"b":1}}}`, 128))).toBe('{"a":{}}');
});

test("brackets in strings don't count as depth", () => {
  expect(parseJson('["\\"[[[[", "{{{{"]', 1)).toEqual(['"[[[[', "{{{{"]);
});
