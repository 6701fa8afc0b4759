// Values for a JSON Schema, made with none of the library's code. Most fit, and Ajv says which.

/** Mulberry32. */
export function seeded(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return { chance: (share) => next() < share, pick: (items) => items[Math.floor(next() * items.length)] };
}

const FORMATS = {
  "date-time": "2024-02-29T10:30:00.123456+02:00",
  date: "2024-02-29",
  duration: "P1DT2H",
  email: "ada@example.com",
  uri: "https://example.com/a?b=c",
  uuid: "123e4567-e89b-02d3-0456-426614174000",
};
const TEXTS = ["a", "1234567", "10:30", "Two words", "é😀"];

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export function valueFor(schema, lookUp, random, depth = 0) {
  const inner = (child, down = 1) => valueFor(child ?? {}, lookUp, random, depth + down);
  if (depth > 12) return null;
  const { $ref, allOf = [], oneOf, anyOf, ...own } = schema;
  const choice = oneOf ?? anyOf;
  const members = [...($ref ? [lookUp($ref)] : []), ...allOf, ...(choice ? [random.pick(choice)] : [])];
  if ("const" in own) return own.const;
  if (own.enum) return random.pick(own.enum);
  if (members.length > 0) {
    const values = [...members, ...(own.properties ? [own] : [])].map((member) => inner(member, 0.1));
    return values.every(isObject) ? Object.assign({}, ...values) : values[0];
  }
  switch (random.pick([own.type ?? (own.properties ? "object" : "string")].flat())) {
    case "null":
      return null;
    case "boolean":
      return random.chance(0.5);
    case "integer":
    case "number":
      return random.pick([own.minimum ?? 1, own.maximum ?? 1].filter((n) => Math.abs(n) < 2 ** 53)) ?? 1;
    case "array": {
      const length = Math.max(own.minItems ?? 0, depth < 4 ? 1 : 0);
      return Array.from({ length }, (_, index) => inner(own.prefixItems?.[index] ?? own.items));
    }
    case "object": {
      const keys = Object.keys(own.properties ?? {}).filter(
        (key) => own.required?.includes(key) || random.chance(0.7 / (depth + 1)),
      );
      const fields = keys.map((key) => [key, inner(own.properties[key])]);
      if (isObject(own.additionalProperties)) fields.push(["other", inner(own.additionalProperties)]);
      return Object.fromEntries(fields);
    }
    default: {
      const fitting = TEXTS.filter((text) => new RegExp(own.pattern ?? "").test(text));
      return FORMATS[own.format] ?? (random.pick(fitting) ?? "a").padEnd(own.minLength ?? 0, "1");
    }
  }
}

const STRANGERS = [null, true, -1, 0.5, 2 ** 31, "", "?", "x".repeat(5001), [], [1, 1], {}, { stranger: 1 }];

/** A copy with one place changed, removed or added. */
export function mutated(value, random) {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || random.chance(0.1)) return random.pick(STRANGERS);
  const key = random.pick(keys);
  if (Array.isArray(value))
    return random.chance(0.2) ? [...value, value[key]] : value.with(Number(key), mutated(value[key], random));
  const { [key]: field, ...others } = value;
  if (random.chance(0.3)) return random.chance(0.7) ? others : { ...value, stranger: 1 };
  return { ...value, [key]: mutated(field, random) };
}
