// Schemas as real services have them: with users' functions, or made from a database table.
import {
  boolean,
  doublePrecision,
  jsonb,
  pgEnum,
  pgTable,
  serial,
  text,
  timestamp,
  uuid,
  varchar,
} from "drizzle-orm/pg-core";
import { createSelectSchema } from "drizzle-zod";
import * as z from "zod";
import { GENRES } from "./data.mjs";
import { Books, Order } from "./zod-schemas.mjs";

/** Whole cents in the program, and euros on the wire. */
const Price = z.codec(z.number(), z.int(), {
  decode: (euros) => Math.round(euros * 100),
  encode: (cents) => cents / 100,
});

export const DomainBooks = z.array(
  Books.element
    .extend({ price: Price })
    .refine((book) => book.price > 0 || !book.inStock, "A book in stock needs a price"),
);

const { customer, lines } = Order.shape;
const Line = lines.element.extend({ sku: lines.element.shape.sku.transform((sku) => Number(sku.slice(3))) });

export const DomainOrder = Order.extend({
  customer: customer.extend({ id: z.string().trim().pipe(z.uuid()) }),
  lines: z.array(Line).min(1),
}).superRefine((order, context) => {
  if (new Set(order.lines.map((line) => line.sku)).size < order.lines.length)
    context.addIssue({ code: "custom", path: ["lines"], message: "Each SKU may come only once" });
});

const table = pgTable("books", {
  id: serial().primaryKey(),
  key: uuid().notNull(),
  title: varchar({ length: 200 }).notNull(),
  subtitle: text(),
  genre: pgEnum("genre", GENRES)().notNull(),
  price: doublePrecision().notNull(),
  inStock: boolean().notNull(),
  tags: text().array().notNull(),
  details: jsonb().notNull(),
  added: timestamp().notNull(),
});

export const Rows = z.array(createSelectSchema(table));
