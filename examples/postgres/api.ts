import { createInsertSchema, createSelectSchema } from "drizzle-zod";
import { auth, endpoint, json, query } from "tapir-ts";
import * as z from "zod";
import { orderLines, orders, products, users } from "./tables.js";

export const info = { title: "Shop", version: "1.0.0" };

// Postgres can't store a NUL in text.
const short = (text: z.ZodString) =>
  text
    .min(1)
    .max(100)
    .refine((value) => !value.includes("\0"), "Expected no NUL");

const Message = z.object({ message: z.string() });
const User = createSelectSchema(users).omit({ passwordHash: true });
const Login = createInsertSchema(users, { name: short })
  .pick({ name: true })
  .extend({ password: z.string().min(8).max(200) });
const Product = createSelectSchema(products);
const NewProduct = createInsertSchema(products, { name: short, stock: (stock) => stock.min(0) });
const Order = createSelectSchema(orders).omit({ userId: true });
const Line = createInsertSchema(orderLines, { quantity: (quantity) => quantity.min(1) }).omit({
  orderId: true,
});
const NewOrder = createInsertSchema(orders, { reference: short })
  .pick({ reference: true })
  .extend({ lines: z.array(Line).min(1).max(100) });

const paging = {
  after: query(z.int32().default(0)),
  limit: query(z.int().min(1).max(100).default(20)),
};
const pageOf = <Item extends z.ZodType>(item: Item) =>
  json(z.object({ items: z.array(item), next: z.int().optional().describe("The `after` of the next page") }));

export const members = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Message));
const admins = members.errorOut(403, json(Message), { description: "The caller is no admin" });

export const api = {
  signUp: endpoint
    .post("/users")
    .in({ login: json(Login) })
    .out(201, json(User))
    .errorOut(409, json(Message), { description: "The name is taken" }),
  signIn: endpoint
    .post("/sessions")
    .in({ login: json(Login) })
    .out(201, json(z.object({ token: z.string() })))
    .errorOut(401, json(Message)),
  products: {
    list: endpoint.get("/products").in(paging).out(pageOf(Product)),
    add: admins
      .post("/products")
      .in({ product: json(NewProduct) })
      .out(201, json(Product))
      .errorOut(409, json(Message), { description: "The name is taken" }),
  },
  orders: {
    list: members.get("/orders").in(paging).out(pageOf(Order)),
    place: members
      .post("/orders")
      .in({ order: json(NewOrder) })
      .out(201, json(Order))
      .errorOut(409, json(Message), { description: "The reference is taken, or a product is listed twice" })
      .errorOut(422, json(Message), { description: "A product is unknown or out of stock" }),
  },
};
