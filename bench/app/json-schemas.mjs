// zod-schemas.mjs states the same rules.
import { GENRES } from "./data.mjs";

const string = (rules) => ({ type: "string", ...rules });
const integer = (rules) => ({ type: "integer", ...rules });
const number = (rules) => ({ type: "number", ...rules });
const array = (items, rules) => ({ type: "array", items, ...rules });
const object = (required, optional) => ({
  type: "object",
  properties: { ...required, ...optional },
  required: Object.keys(required),
});

export const Greeting = object({ message: string() });

const Sort = string({ enum: ["title", "price"] });
export const Page = object({ id: integer(), limit: integer(), sort: Sort, tenant: string() });

export const pageInputs = {
  params: object({ id: integer({ minimum: 1 }) }),
  query: object({ limit: integer({ minimum: 1, maximum: 100 }), sort: Sort }),
  headers: object({ "x-tenant": string({ minLength: 1 }) }),
};

const Line = object({
  sku: string({ pattern: "^[A-Z]{2}-\\d{4}$" }),
  title: string({ minLength: 1, maxLength: 200 }),
  quantity: integer({ minimum: 1 }),
  price: number({ minimum: 0 }),
});
export const Order = object(
  {
    customer: object({ id: string({ format: "uuid" }), name: string({ minLength: 1 }) }),
    lines: array(Line, { minItems: 1 }),
  },
  { note: string({ maxLength: 500 }) },
);
export const Receipt = object({ customer: string(), lines: integer(), total: number() });

const book = {
  id: integer(),
  title: string(),
  genre: string({ enum: GENRES }),
  price: number(),
  inStock: { type: "boolean" },
  tags: array(string()),
  author: object({ id: integer(), name: string() }),
};
export const Books = array(object(book));
export const DatedBooks = array(object({ ...book, added: string({ format: "date-time" }) }));

/** What drizzle-zod makes of the table in domain.mjs. */
export const Rows = array(
  object({
    id: integer(),
    key: string({ format: "uuid" }),
    title: string({ maxLength: 200 }),
    subtitle: string({ nullable: true }),
    genre: string({ enum: GENRES }),
    price: number(),
    inStock: { type: "boolean" },
    tags: array(string()),
    details: {},
    added: string({ format: "date-time" }),
  }),
);

export const fillerSchema = (index) =>
  object({ id: integer(), [`name${index}`]: string({ minLength: 1 }), tags: array(string()) });
