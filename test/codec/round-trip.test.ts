import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseJson } from "../../src/codec/json-text.js";
import { schemaFaultOf } from "../../src/codec/soundness.js";
import { formCases, jsonCases, sampled, textCases } from "../support/schemas.js";
import { asText, client, runs, servers } from "./sides.js";

test.each<[any, any]>([
  ["json", jsonCases()],
  ["text", textCases()],
  ["form", formCases()],
])("every arbitrary %s schema is sound", (medium, cases) => {
  fc.assert(
    fc.property(cases, ({ label, schema }: any) => {
      expect({ label, flaw: schemaFaultOf(schema, { medium, output: true }) }).toEqual({ label });
    }),
    runs(200),
  );
});

describe.each(servers)("with %s codecs", (_, server) => {
  const trips = {
    "JSON to the server": [
      jsonCases,
      (schema, value) =>
        server.decoder(schema, "json")(parseJson(client.serializer(schema)(value) as string, 128)),
    ],
    "JSON to the client": [
      jsonCases,
      (schema, value) =>
        client.decoder(schema, "json")(parseJson(server.serializer(schema)(value) as string, 128)),
    ],
    "text to the server": [
      textCases,
      (schema, value) => server.decoder(schema, "text")(asText(client.encoder(schema, "text")(value))),
    ],
    "text to the client": [
      textCases,
      (schema, value) => client.decoder(schema, "text")(asText(server.encoder(schema, "text")(value))),
    ],
    "a form to the server": [
      formCases,
      (schema, value) => server.decoder(schema, "form")(asText(client.encoder(schema, "form")(value))),
    ],
  } as const;

  describe.each(Object.entries(trips))("%s", (_, [cases, travel]) => {
    test("arrives as zod would parse it", () => {
      fc.assert(
        fc.property(sampled(cases({ codecs: false })), ({ schema, valid }) => {
          for (const value of valid) expect(travel(schema, value)).toStrictEqual(schema.parse(value));
        }),
        runs(60),
      );
    });

    test("arrives unchanged where no default applies, codecs too", () => {
      const plain = cases().filter(({ label }) => !label.includes(".default"));
      fc.assert(
        fc.property(sampled(plain), ({ schema, valid }) => {
          for (const value of valid) expect(travel(schema, value)).toStrictEqual(value);
        }),
        runs(60),
      );
    });
  });
});
