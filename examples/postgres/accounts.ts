import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { and, eq, gt } from "drizzle-orm";
import type { Database } from "./database.js";
import { sessions, users } from "./tables.js";

interface Login {
  name: string;
  password: string;
}

const DAY_MS = 24 * 60 * 60 * 1000;

const stretch = promisify<string, string, number, Buffer>(scrypt);
const digest = (token: string) => createHash("sha256").update(token).digest("hex");

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("hex");
  return `${salt}:${(await stretch(password, salt, 32)).toString("hex")}`;
}

/** A token that lasts a day, or undefined for a wrong name or password. */
export async function openSession(db: Database, { name, password }: Login): Promise<string | undefined> {
  const [user] = await db.select().from(users).where(eq(users.name, name));
  // An unknown name takes as long as a wrong password.
  const [salt = "", hash = ""] = user?.passwordHash.split(":") ?? [];
  const given = await stretch(password, salt, 32);
  if (!user || !timingSafeEqual(given, Buffer.from(hash, "hex"))) return undefined;

  const token = randomBytes(32).toString("base64url");
  const expiresAt = new Date(Date.now() + DAY_MS);
  await db.insert(sessions).values({ tokenHash: digest(token), userId: user.id, expiresAt });
  return token;
}

export async function userOf(db: Database, token: string) {
  const [user] = await db
    .select({ id: users.id, role: users.role })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .where(and(eq(sessions.tokenHash, digest(token)), gt(sessions.expiresAt, new Date())));
  return user;
}

/** Adds the user "admin", unless the name is taken. */
export async function ensureAdmin(db: Database, password: string): Promise<void> {
  const passwordHash = await hashPassword(password);
  await db.insert(users).values({ name: "admin", role: "admin", passwordHash }).onConflictDoNothing();
}
