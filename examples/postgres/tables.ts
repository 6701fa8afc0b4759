import { integer, pgTable, primaryKey, text, timestamp } from "drizzle-orm/pg-core";

const id = () => integer().primaryKey().generatedAlwaysAsIdentity();

export const users = pgTable("users", {
  id: id(),
  name: text().notNull().unique(),
  role: text({ enum: ["customer", "admin"] })
    .notNull()
    .default("customer"),
  passwordHash: text("password_hash").notNull(),
});

export const sessions = pgTable("sessions", {
  tokenHash: text("token_hash").primaryKey(),
  userId: integer("user_id")
    .notNull()
    .references(() => users.id),
  expiresAt: timestamp("expires_at", { withTimezone: true }).notNull(),
});

export const products = pgTable("products", {
  id: id(),
  name: text().notNull().unique(),
  stock: integer().notNull(),
});

export const orders = pgTable("orders", {
  id: id(),
  /** Chosen by the caller, so that an order which is sent twice is placed once. */
  reference: text().notNull().unique(),
  userId: integer("user_id")
    .notNull()
    .references(() => users.id),
  placedAt: timestamp("placed_at", { withTimezone: true }).notNull().defaultNow(),
});

export const orderLines = pgTable(
  "order_lines",
  {
    orderId: integer("order_id")
      .notNull()
      .references(() => orders.id),
    productId: integer("product_id")
      .notNull()
      .references(() => products.id),
    quantity: integer().notNull(),
  },
  (line) => [primaryKey({ columns: [line.orderId, line.productId] })],
);
