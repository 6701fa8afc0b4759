import { expect, test } from "vitest";
import { compile, importDocument, ref } from "./modules.js";
import {
  awkwardNames,
  COMPONENTS,
  documentSaying,
  echoing,
  HOSTILE_TEXTS,
  object,
  SCHEMAS,
} from "./samples.js";

const Every = object(Object.fromEntries(SCHEMAS.map(([name, schema]) => [name, schema])));
const id = { type: "integer", format: "int64", default: 1 };

const USE = `
import { ok } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { implement } from "tapir-ts/server";
import { api, type Expression, type Tree } from "./tree.js";

export const sum: Expression = { op: "sum", left: { op: "number", value: 1 } };
// @ts-expect-error a number has a value
export const wrong: Expression = { op: "sum", left: { op: "number" } };

const result = await createClient(api, { baseUrl: "/" }).echo({ body: { value: 1 } });
export const tree: Tree | undefined = result.ok ? result.value.children?.[0] : undefined;

implement(api, { echo: ({ body }) => ok(body) });
// @ts-expect-error a child has a value too
implement(api, { echo: () => ok({ value: 1, children: [{}] }) });
`;

test.for(["typescript", "typescript-5"])(
  "%s compiles each kind of schema, and holds a server to it",
  async (compiler) => {
    const inCycle = { ...Every, properties: { ...Every.properties, id, self: ref("Every") } };
    const files = {
      "use.ts": USE,
      "tree.ts": importDocument(echoing(ref("Tree"), COMPONENTS)).text,
      "inferred.ts": importDocument(echoing(Every, COMPONENTS)).text,
      "written.ts": importDocument(echoing(ref("Every"), { ...COMPONENTS, Every: inCycle }), {
        int64: "bigint",
      }).text,
      "names.ts": importDocument(awkwardNames).text,
      "empty.ts": importDocument({}).text,
      ...Object.fromEntries(
        HOSTILE_TEXTS.map((text, index) => [`text-${index}.ts`, importDocument(documentSaying(text)).text]),
      ),
    };
    expect(await compile(compiler, files)).toBe("");
  },
);
