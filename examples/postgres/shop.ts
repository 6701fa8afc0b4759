import { and, eq, gt, gte, sql } from "drizzle-orm";
import { fail, ok } from "tapir-ts";
import { guard } from "tapir-ts/server";
import { hashPassword, openSession, userOf } from "./accounts.js";
import { api, members } from "./api.js";
import { type Database, isUniqueViolation } from "./database.js";
import { orderLines, orders, products, users } from "./tables.js";
import { transactional } from "./transaction.js";

// `recover` runs after the rollback.
const recover = (thrown: unknown) =>
  isUniqueViolation(thrown) ? fail(409, { message: "it exists already" }) : undefined;

export function shop(db: Database) {
  const signedIn = guard(members, async ({ token }) => {
    const user = await userOf(db, token);
    return user ? ok(user) : fail(401, { message: "unknown or expired token" });
  }).use(transactional(db));

  const admin = signedIn.and((user) =>
    user.role === "admin" ? ok(user) : fail(403, { message: "for admins only" }),
  );

  return signedIn.implement(
    api,
    {
      signUp: async ({ login: { name, password } }, { tx }) => {
        const passwordHash = await hashPassword(password);
        return ok(only(await tx.insert(users).values({ name, passwordHash }).returning()));
      },
      signIn: async ({ login }, { tx }) => {
        const token = await openSession(tx, login);
        return token ? ok({ token }) : fail(401, { message: "wrong name or password" });
      },
      products: {
        list: async ({ after, limit }, { tx }) => {
          const later = tx.select().from(products).where(gt(products.id, after));
          return ok(page(await later.orderBy(products.id).limit(limit + 1), limit));
        },
        add: admin.handle(api.products.add, async ({ product }, { tx }) =>
          ok(only(await tx.insert(products).values(product).returning())),
        ),
      },
      orders: {
        list: async ({ after, limit }, { tx, principal }) => {
          const later = tx
            .select()
            .from(orders)
            .where(and(eq(orders.userId, principal.id), gt(orders.id, after)));
          return ok(page(await later.orderBy(orders.id).limit(limit + 1), limit));
        },
        place: async ({ order: { reference, lines } }, { tx, principal }) => {
          const order = only(await tx.insert(orders).values({ reference, userId: principal.id }).returning());
          // Every order locks its products in the same sequence, so two orders can't deadlock.
          for (const { productId, quantity } of lines.toSorted((a, b) => a.productId - b.productId)) {
            const taken = await tx
              .update(products)
              .set({ stock: sql`${products.stock} - ${quantity}` })
              .where(and(eq(products.id, productId), gte(products.stock, quantity)))
              .returning();
            if (taken.length === 0) return fail(422, { message: `not enough of product ${productId}` });
            await tx.insert(orderLines).values({ orderId: order.id, productId, quantity });
          }
          return ok(order);
        },
      },
    },
    { recover },
  );
}

/** From up to `limit + 1` rows. The one too many tells that another page follows. */
function page<Row extends { id: number }>(rows: Row[], limit: number) {
  const items = rows.slice(0, limit);
  return { items, next: rows.length > limit ? items.at(-1)?.id : undefined };
}

function only<Row>([row]: Row[]): Row {
  if (!row) throw new Error("The statement gave no row");
  return row;
}
