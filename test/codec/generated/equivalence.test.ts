import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { plainCodecs } from "../../../src/codec/codecs.js";
import { generateDecoder } from "../../../src/codec/generated/decoder.js";
import { generatedCodecs } from "../../../src/codec/generated/index.js";
import { REFUSED } from "../../../src/codec/generated/program.js";
import { generateSerializer } from "../../../src/codec/generated/serializer.js";
import { generateTextEncoder } from "../../../src/codec/generated/text-encoder.js";
import { jsonCases, nearly, sampled, textCases } from "../../support/schemas.js";
import { asText, client, outcomeOf, runs } from "../sides.js";

const generated = generatedCodecs("server");

/** The generated code alone. Behind the fallback, code that refused everything would pass for right. */
function unaided(fast, value) {
  const due: any[] = [];
  const result = fast.run(value, 0, due);
  return result !== REFUSED && due.every(([passes, tested]) => passes(tested))
    ? { value: result }
    : "refused";
}

/** Compares the two paths on some values, and tallies what the generated code did with them. */
function comparison(side) {
  const [plain, generated] = [plainCodecs(side), generatedCodecs(side)];
  const tally = { accepted: 0, refused: 0 };
  async function compare(fast, codecOf, values) {
    for (const value of values) {
      const expected = await outcomeOf(() => codecOf(plain)(value));
      const outcome = await outcomeOf(() => codecOf(generated)(value));
      expect(outcome).toStrictEqual(expected);
      // The order of keys counts too.
      expect(fc.stringify(outcome)).toBe(fc.stringify(expected));
      // `JSON.stringify` throws on these, so the code gives up rather than answer.
      if (!fast || expected.issues?.[0]?.includes("no JSON form")) continue;
      const alone = unaided(fast, value);
      // The client's plain decoder goes on to tolerate unknown keys, which the generated one leaves to it.
      if (side === "server" || alone !== "refused")
        expect(alone).toStrictEqual(expected.issues ? "refused" : expected);
      tally[alone === "refused" ? "refused" : "accepted"]++;
    }
  }
  return { compare, fewest: () => Math.min(tally.accepted, tally.refused) };
}

/** Schemas with wire forms, right and nearly right. */
const wired = (cases, toWire) =>
  sampled(cases).chain((sample) => {
    const wires = sample.valid.map((value) => toWire(sample.schema, value));
    const near = fc.tuple(...[...wires, ...wires, ...wires].map(nearly));
    return near.map((wrong) => [sample, [...wires, ...wrong]] as const);
  });

const toJson = (schema, value) => JSON.parse(client.serializer(schema)(value) as string);
const toText = (schema, value) => asText(client.encoder(schema, "text")(value));

describe.each(["server", "client"] as const)("for the %s", (side) => {
  test("the generated serializer gives the plain one's text, for every value", async () => {
    const { compare, fewest } = comparison(side);
    await fc.assert(
      fc.asyncProperty(sampled(jsonCases()), ({ schema, valid, nearlyValid }) =>
        compare(generateSerializer(schema, side), (codecs) => codecs.serializer(schema), [
          ...valid,
          ...nearlyValid,
        ]),
      ),
      runs(400),
    );
    expect(fewest()).toBeGreaterThan(1000);
  });

  test("the generated text encoder gives the plain one's wire form, for every value", async () => {
    const [plain, generated] = [plainCodecs(side), generatedCodecs(side)];
    let accepted = 0;
    await fc.assert(
      fc.asyncProperty(sampled(textCases()), async ({ schema, valid, nearlyValid }) => {
        const fast = generateTextEncoder(schema);
        for (const value of [...valid, ...nearlyValid, undefined, null, "", " ", "a\ud800", -0]) {
          const expected = await outcomeOf(() => plain.encoder(schema, "text")(value));
          expect(await outcomeOf(() => generated.encoder(schema, "text")(value))).toStrictEqual(expected);
          if (fast && unaided(fast, value) !== "refused") accepted++;
        }
      }),
      runs(400),
    );
    expect(accepted).toBeGreaterThan(300);
  });

  test.each<[any, any]>([
    ["json", wired(jsonCases(), toJson)],
    ["text", wired(textCases(), toText)],
  ])("the generated %s decoder gives the plain one's value, for every value", async (medium, samples) => {
    const { compare, fewest } = comparison(side);
    await fc.assert(
      fc.asyncProperty(samples, ([{ schema }, wires]: any) =>
        compare(generateDecoder(schema, medium), (codecs) => codecs.decoder(schema, medium), wires),
      ),
      runs(400),
    );
    expect(fewest()).toBeGreaterThan(1000);
  });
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
  const open = jsonCases({ codecs: false }).filter(
    ({ label }) => !/strictObject|ecord\(enum|tuple.*optional/.test(label),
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
