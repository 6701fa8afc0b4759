import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { breaks, giving, lines, ref, taking } from "./documents.js";

const seed = 20_240_229;
const names = ["a", "b", "c"];
const scalars = [null, true, false, -1, 0, 0.5, 1, 2, 3, 4, "", "a", "b", "ab", "abc"];
const small = fc.integer({ min: 0, max: 3 });
const is = fc.constant;

/** `others` is what objects say of undeclared fields. `negation` adds `not` and `oneOf`. */
function schemasWith({ others, negation }) {
  const { schema } = fc.letrec((tie) => {
    const self = tie("schema");
    // Below a field or an item, a schema may refer to the root.
    const member = fc.oneof({ arbitrary: self, weight: 5 }, { arbitrary: is(ref("Root")), weight: 1 });
    const several = fc.array(self, { minLength: 2, maxLength: 3 });
    const some = (type, keywords) => fc.record({ type: is(type), ...keywords }, { requiredKeys: ["type"] });
    const rare = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
    const bounds = {
      minimum: rare(small),
      exclusiveMaximum: rare(small),
      multipleOf: rare(fc.constantFrom(0.5, 2)),
    };
    const leaf = fc.oneof(
      some("number", bounds),
      some("integer", bounds),
      some("string", {
        minLength: rare(small),
        maxLength: rare(small),
        pattern: rare(fc.constantFrom("^a", "b$")),
      }),
      fc.record({ type: fc.subarray(["string", "null", "boolean", "integer"], { minLength: 1 }) }),
      fc.record({ enum: fc.subarray(scalars, { minLength: 1, maxLength: 4 }) }),
      fc.record({ const: fc.constantFrom(...scalars) }),
    );
    const object = fc
      .tuple(
        fc.dictionary(fc.constantFrom(...names), member, { noNullPrototype: true }),
        fc.subarray(names),
        others(member),
      )
      .map(([properties, required, additionalProperties]) => ({
        type: "object",
        properties,
        required: required.filter((name) => name in properties),
        additionalProperties,
      }));
    const array = some("array", {
      items: member,
      prefixItems: rare(fc.array(member, { minLength: 1, maxLength: 2 })),
      minItems: rare(small),
      maxItems: rare(small),
      uniqueItems: rare(fc.boolean()),
    });
    const logic = negation
      ? [fc.record({ oneOf: several }), fc.record({ not: self }), fc.record({ allOf: several })]
      : [];
    return {
      schema: fc.oneof({ maxDepth: 2 }, leaf, object, object, array, fc.record({ anyOf: several }), ...logic),
    };
  });
  return schema.map((value) => JSON.parse(JSON.stringify(value)));
}

function subschemas(schema) {
  if (typeof schema !== "object" || schema.$ref) return [];
  const { properties = {}, prefixItems = [], anyOf = [], oneOf = [], allOf = [], items, not } = schema;
  const inner = [...Object.values(properties), ...prefixItems, ...anyOf, ...oneOf, ...allOf, items, not];
  return [schema, ...inner.flatMap(subschemas)];
}

/** Two unrelated schemas nearly always break, so the second is the first with one small edit. */
function edited(schema, donor, pick) {
  const copy = structuredClone(schema);
  const target = pick(subschemas(copy));
  const replace = (next) => {
    for (const key of Object.keys(target)) delete target[key];
    Object.assign(target, next);
  };
  const key = pick(
    Object.keys(target).filter((name) => !["type", "additionalProperties", "properties"].includes(name)),
  );
  const edits = [
    () => replace(donor),
    () => replace({ anyOf: [{ ...target }, donor] }),
    () => delete target[key],
    () => typeof target[key] === "number" && (target[key] += 1),
    () => Array.isArray(target[key]) && target[key].length > 1 && target[key].pop(),
    () => target.properties && (target.properties[pick(names)] = donor),
  ];
  pick(edits)();
  return copy;
}

/** A value that is likely to fit. With `strays`, its objects may have fields that aren't declared. */
function sample(schema, root, pick, strays, depth = 0) {
  const inner = (next) => sample(next, root, pick, strays, depth + 1);
  if (depth > 6 || typeof schema !== "object") return pick(scalars);
  if (schema.$ref) return inner(root);
  const branches = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  if (branches) return inner(pick(branches));
  if (schema.type === "array") {
    const length = pick([0, 1, 2, 3]);
    return Array.from({ length }, (_, index) => inner(schema.prefixItems?.[index] ?? schema.items));
  }
  if (schema.type !== "object")
    return "const" in schema ? schema.const : pick(schema.enum ?? fitting(schema.type));
  const present = (strays ? names : Object.keys(schema.properties)).filter(
    (name) => schema.required?.includes(name) || pick([true, false]),
  );
  return Object.fromEntries(
    present.map((name) => [name, inner(schema.properties[name] ?? schema.additionalProperties)]),
  );
}

function fitting(type) {
  if (type === "string") return scalars.filter((value) => typeof value === "string");
  return type === "number" || type === "integer"
    ? scalars.filter((value) => typeof value === "number")
    : scalars;
}

function picker(start) {
  let state = start;
  return (items) => {
    state = (state * 48_271) % 2_147_483_647;
    return items[state % items.length];
  };
}

const ajv = new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } });
const validator = (schema) => ajv.compile({ ...ref("Root"), components: { schemas: { Root: schema } } });
const droppingUnknownFields = (schema) =>
  JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "additionalProperties" && value === false ? true : value,
  );
const sendingDeclaredFields = (schema) =>
  JSON.parse(JSON.stringify(schema), (_, value) =>
    value?.type === "object" ? { additionalProperties: false, ...value } : value,
  );

const explicit = (member) => fc.oneof(fc.boolean(), member);
const neverClosed = (member) =>
  fc.oneof(
    is(true),
    member.map((schema) => ({ anyOf: [schema, { type: "null" }] })),
  );
const closedOrSilent = () => fc.constantFrom(false, undefined);

test.for([
  { name: "a request that fitted still fits", wrap: taking, others: explicit, negation: true },
  { name: "a response that fits now fitted before", wrap: giving, others: neverClosed, negation: true },
  { name: "a request of declared fields still fits", wrap: taking, others: closedOrSilent, negation: false },
  {
    name: "a response fits once unknown fields are dropped",
    wrap: giving,
    others: closedOrSilent,
    negation: false,
  },
])("with no breaking change, $name", ({ wrap, others, negation }) => {
  const schemas = schemasWith({ others, negation });
  let valuesTried = 0;
  const property = fc.property(
    schemas,
    schemas,
    fc.integer({ min: 1, max: 2 ** 30 }),
    (schema, donor, start) => {
      const pick = picker(start);
      const other = edited(schema, donor, pick);
      const [before, after] = pick([
        [schema, other],
        [other, schema],
      ]);
      const [was, is] = [before, after].map((Root) => wrap(ref("Root"), { Root }));
      if (JSON.stringify(before) === JSON.stringify(after) || breaks(was, is)) return;

      const [sent, accepted] = wrap === taking ? [before, after] : [after, droppingUnknownFields(before)];
      const [maySend, accepts] = [validator(sendingDeclaredFields(sent)), validator(accepted)];
      const values = Array.from({ length: 60 }, () => sample(sent, sent, pick, negation)).filter((value) =>
        maySend(value),
      );
      valuesTried += values.length;
      expect(values.filter((value) => !accepts(value))).toEqual([]);
    },
  );
  fc.assert(property, { seed, numRuns: 400 });
  expect(valuesTried).toBeGreaterThan(1000);
});

test("any schema is the same as a copy of itself", () => {
  const others = (member) => fc.oneof(explicit(member), is(undefined));
  const property = fc.property(
    schemasWith({ others, negation: true }),
    fc.constantFrom(taking, giving),
    (Root, wrap) => {
      const before = wrap(ref("Root"), { Root });
      expect(lines(before, structuredClone(before))).toEqual([]);
    },
  );
  fc.assert(property, { seed, numRuns: 500 });
});
