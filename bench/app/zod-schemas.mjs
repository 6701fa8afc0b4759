// json-schemas.mjs states the same rules.
import * as z from "zod";
import { GENRES } from "./data.mjs";

export const Greeting = z.object({ message: z.string() });

export const Id = z.int().min(1);
export const Limit = z.int().min(1).max(100);
export const Sort = z.enum(["title", "price"]);
export const Tenant = z.string().min(1);
export const Page = z.object({ id: z.int(), limit: z.int(), sort: Sort, tenant: z.string() });

/** The inputs of `params`, for libraries that hand a schema the parameters as text. */
export const pageInputs = {
  params: z.object({ id: z.coerce.number().int().min(1) }),
  query: z.object({ limit: z.coerce.number().int().min(1).max(100), sort: Sort }),
  headers: z.object({ "x-tenant": Tenant }),
};

const Line = z.object({
  sku: z.string().regex(/^[A-Z]{2}-\d{4}$/),
  title: z.string().min(1).max(200),
  quantity: z.int().min(1),
  price: z.number().min(0),
});
export const Order = z.object({
  customer: z.object({ id: z.uuid(), name: z.string().min(1) }),
  note: z.string().max(500).optional(),
  lines: z.array(Line).min(1),
});
export const Receipt = z.object({ customer: z.string(), lines: z.int(), total: z.number() });

const Book = z.object({
  id: z.int(),
  title: z.string(),
  genre: z.enum(GENRES),
  price: z.number(),
  inStock: z.boolean(),
  tags: z.array(z.string()),
  author: z.object({ id: z.int(), name: z.string() }),
});
export const Books = z.array(Book);
export const DatedBooks = z.array(Book.extend({ added: z.date() }));

/** A schema that no other index shares, so that no cache can spare its compilation. */
export const fillerSchema = (index) =>
  z.object({ id: z.int(), [`name${index}`]: z.string().min(1), tags: z.array(z.string()) });
