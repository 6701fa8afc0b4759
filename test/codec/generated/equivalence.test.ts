import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { plainCodecs } from "../../../src/codec/codecs.js";
import { generate, generatedCodecs } from "../../../src/codec/generated/index.js";
import { readerOf } from "../../../src/codec/generated/readers.js";
import { REFUSED, Run } from "../../../src/codec/generated/run.js";
import { writerOf } from "../../../src/codec/generated/serializer.js";
import { textEncoder } from "../../../src/codec/generated/text-encoder.js";
import { parseJson } from "../../../src/codec/json-text.js";
import { jsonCases, nearly, sampled, textCases } from "../../support/schemas.js";
import { asText, client, outcomeOf, runs } from "../sides.js";
import { calls, domainCases, domainTextCases, waiting } from "./domain.js";

const generated = generatedCodecs("server");

/** The generated code alone. Behind the fallback, code that refused everything would pass for right. */
function unaided(fast, value) {
  try {
    const result = fast(value, 0, new Run());
    return result === REFUSED ? "refused" : { value: result };
  } catch {
    return "gave up";
  }
}

/** The outcome, with the calls of users' functions that it took. The call `slow` returns a promise. */
async function observe(convert, value, slow?: string) {
  [calls.length, waiting.call] = [0, slow];
  const outcome: any = await outcomeOf(() => convert(value)).catch((error) => ({ thrown: String(error) }));
  waiting.call = undefined;
  return { outcome, calls: calls.splice(0) };
}

/** The calls that are in the first list more often than in the second. */
function extraIn(made: string[], allowed: string[]) {
  const left = [...allowed];
  return made.filter((call) => !left.includes(call) || left.splice(left.indexOf(call), 1).length === 0);
}

/** Compares the two paths on some values, and tallies what the generated code did with them. */
function comparison(side, { secondReadings = false } = {}) {
  const [plain, generated] = [plainCodecs(side), generatedCodecs(side)];
  const tally = { accepted: 0, refused: 0, gaveUp: 0, called: 0, calledAgain: 0 };

  async function compareOn(codecOf, value, slow?: string) {
    const expected = await observe(codecOf(plain), value, slow);
    const found = await observe(codecOf(generated), value, slow);
    expect(found.outcome).toStrictEqual(expected.outcome);
    // The order of keys counts too.
    expect(fc.stringify(found.outcome)).toBe(fc.stringify(expected.outcome));
    const extra = extraIn(found.calls, expected.calls);
    if (slow === undefined && "value" in expected.outcome) expect(extra).toEqual([]);
    if (expected.calls.length > 0) tally.called++;
    if (extra.length > 0) tally.calledAgain++;
    return { expected: expected.outcome, last: found.calls.at(-1) };
  }

  async function compare(fast, codecOf, values) {
    for (const value of values) {
      const { expected, last } = await compareOn(codecOf, value);
      if (last) await compareOn(codecOf, value, last);
      const alone = fast && unaided(fast, value);
      if (alone === "gave up") tally.gaveUp++;
      if (!alone || alone === "gave up" || (secondReadings && alone === "refused" && isUnclear(value)))
        continue;
      expect(alone).toStrictEqual("value" in expected ? expected : "refused");
      tally[alone === "refused" ? "refused" : "accepted"]++;
    }
  }

  const fewest = () => Math.min(tally.accepted, tally.refused);

  function expectFewDetours() {
    expect(tally.gaveUp).toBeLessThan(tally.accepted / 20);
    // Only a union whose options zod looks further into makes the journal useless.
    expect(tally.calledAgain).toBeLessThanOrEqual(tally.called / 20);
  }

  return { compare, fewest, expectFewDetours };
}

/** The plain decoder reads a blank parameter a second time, as one that is left out. */
const isUnclear = (wire) => [wire].flat().join() === "";

/** Schemas with wire forms, right and nearly right. */
const wired = (cases, toWire) =>
  sampled(cases).chain((sample) => {
    const wires = sample.valid.flatMap((value) => {
      try {
        return [toWire(sample.schema, value)];
      } catch {
        // Some values of the domain cases can't be sent, such as an undefined inside a codec.
        return [];
      }
    });
    const near = fc.tuple(...[...wires, ...wires, ...wires].map(nearly));
    return near.map((wrong) => [sample, [...wires, ...wrong]] as const);
  });

const toJson = (schema, value) => parseJson(client.serializer(schema)(value) as string, 64, schema);
const toText = (schema, value) => asText(client.encoder(schema, "text")(value));

describe.each(["server", "client"] as const)("for the %s", (side) => {
  test.each([
    ["plain", jsonCases()],
    ["domain", domainCases()],
  ])(
    "the generated serializer gives the plain one's text, for every value of %s schemas",
    async (_, cases) => {
      const { compare, fewest, expectFewDetours } = comparison(side);
      await fc.assert(
        fc.asyncProperty(sampled(cases), ({ schema, valid, nearlyValid }) =>
          compare(generate(writerOf(side), schema), (codecs) => codecs.serializer(schema), [
            ...valid,
            ...nearlyValid,
          ]),
        ),
        runs(160),
      );
      expect(fewest()).toBeGreaterThan(350);
      expectFewDetours();
    },
  );

  test("the generated text encoder gives the plain one's wire form, for every value", async () => {
    const [plain, generated] = [plainCodecs(side), generatedCodecs(side)];
    let accepted = 0;
    await fc.assert(
      fc.asyncProperty(
        sampled(fc.oneof(textCases(), domainTextCases())),
        async ({ schema, valid, nearlyValid }) => {
          const fast = generate(textEncoder, schema);
          for (const value of [...valid, ...nearlyValid, undefined, null, "", " ", "a\ud800", -0]) {
            const expected = await observe(plain.encoder(schema, "text"), value);
            expect(await observe(generated.encoder(schema, "text"), value)).toStrictEqual(expected);
            if (fast && unaided(fast, value) !== "refused") accepted++;
          }
        },
      ),
      runs(400),
    );
    expect(accepted).toBeGreaterThan(200);
  });

  test.each<[any, string, any]>([
    ["json", "plain", wired(jsonCases(), toJson)],
    ["json", "domain", wired(domainCases(), toJson)],
    ["text", "plain", wired(textCases(), toText)],
    ["text", "domain", wired(domainTextCases(), toText)],
  ])(
    "the generated %s decoder gives the plain one's value, for every value of %s schemas",
    async (medium, _, samples) => {
      const { compare, fewest, expectFewDetours } = comparison(side, { secondReadings: medium === "text" });
      await fc.assert(
        fc.asyncProperty(samples, ([{ schema }, wires]: any) =>
          compare(
            generate(readerOf(medium, side), schema),
            (codecs) => codecs.decoder(schema, medium),
            wires,
          ),
        ),
        runs(160),
      );
      expect(fewest()).toBeGreaterThan(350);
      expectFewDetours();
    },
  );
});

const spellsItself = ({ label }) => !/date|bigint|int64|literals/.test(label);

test("where JSON holds the value itself, the decoder answers as zod does", async () => {
  await fc.assert(
    fc.asyncProperty(
      wired(jsonCases({ codecs: false }).filter(spellsItself), toJson),
      async ([{ schema }, wires]) => {
        for (const wire of wires) {
          const { success, data } = schema.safeParse(wire);
          const { value, issues } = await outcomeOf(() => generated.decoder(schema, "json")(wire));
          expect({ success: !issues, data: value }).toStrictEqual({ success, data });
        }
      },
    ),
    runs(300),
  );
});

// zod takes these, and the serializer parts from it on purpose.
const UNSENDABLE = /no JSON form|can't carry|can't be undefined|Out of range/;
// A union doesn't say why its options failed, so there the value has to show it.
const unsendable = (issues: string[], data: unknown) =>
  issues.every(
    (issue) =>
      UNSENDABLE.test(issue) ||
      (issue.endsWith(": Invalid input") && /undefined|\+010000/.test(fc.stringify(data))),
  );
const toWire = (_, value) => (typeof value === "bigint" ? String(value) : value);

test("the serializer writes what zod's parse gives, and refuses what zod refuses", async () => {
  // The serializer drops unknown keys, and its coercion invents no value.
  const open = jsonCases({ codecs: false }).filter(
    ({ label }) => !/coerce|strictObject|ecord\(enum|tuple.*optional/.test(label),
  );
  await fc.assert(
    fc.asyncProperty(sampled(open), async ({ schema, valid, nearlyValid }) => {
      for (const value of [...valid, ...nearlyValid]) {
        const { success, data } = schema.safeParse(value);
        const { value: text, issues } = await outcomeOf(() => generated.serializer(schema)(value));
        if (success && issues && unsendable(issues, data)) continue;
        expect({ success: !issues, text }).toEqual({ success, text: JSON.stringify(data, toWire) });
      }
    }),
    runs(300),
  );
});
