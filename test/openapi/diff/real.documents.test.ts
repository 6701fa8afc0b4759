import { describe, expect, test } from "vitest";
import { describeChanges } from "../../../src/cli/changes.js";
import { readDocument } from "../../../src/cli/read-document.js";
import { changesBetween } from "../../../src/openapi/diff/documents.js";
import { findData } from "../../support/programs.js";
import { lines } from "./documents.js";

const folder = findData("openapi");
const read = (name): Promise<any> => readDocument(`${folder}/${name}`);

describe.skipIf(!folder)("real documents", () => {
  test.for(["museum.yaml", "realworld.yaml", "airflow.yaml", "discord.json", "openai.yaml"])(
    "%s is the same with its base path moved into its paths",
    async (name) => {
      const before = await read(name);
      const after = structuredClone(before);
      const [, host = "", base = ""] = /^(\w+:\/\/[^/]*)?(.*)$/.exec(before.servers?.[0].url ?? "") ?? [];
      after.servers = [{ url: host }];
      after.paths = Object.fromEntries(
        Object.entries(after.paths).map(([path, item]) => [base + path, item]),
      );
      expect(lines(before, after)).toEqual([]);
    },
  );

  test("ten edits to Stripe's shared schemas are ten entries", async () => {
    const before = await read("stripe.yaml");
    const after = structuredClone(before);
    const places = [
      ..."customer.email charge.description account.country invoice.number address.city".split(" "),
      ..."card.last4 price.nickname product.name coupon.name refund.currency".split(" "),
    ];
    for (const [schema = "", field = ""] of places.map((place) => place.split("."))) {
      const { nullable } = before.components.schemas[schema].properties[field];
      after.components.schemas[schema].properties[field] = { type: "boolean", nullable };
    }
    const [heading, ...report] = describeChanges(changesBetween(before, after)).map((line) =>
      line.replaceAll(" or null", ""),
    );
    expect(heading).toBe("10 breaking changes:");
    expect(report.filter((line) => !/^ {4}in \d+ operations: /.test(line)).toSorted()).toEqual(
      places.toSorted().map((place) => `  ${place} changed its type from string to boolean`),
    );
  });
});
