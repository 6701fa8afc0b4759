import { createClient, unwrap } from "tapir-ts/client";
import { api } from "./api.js";

const baseUrl = process.argv[2] ?? "http://localhost:8080";
const client = createClient(api, { baseUrl, security: { token: "secret" } });

const added = unwrap(await client.add({ book: { title: "Kindred", author: "Octavia E. Butler" } }));
console.log(`Added "${added.title}" in ${added.added.getFullYear()}`);

const { books, total } = unwrap(await client.list({ limit: 2 }));
console.log(`${books.length} of ${total}: ${books.map((book) => book.title).join(", ")}`);

const missing = await client.get({ id: 999 });
if (!missing.ok) console.log(`${missing.status}: ${missing.error.message}`);
