import { createInterface } from "node:readline";
import { createClient, unwrap } from "tapir-ts/client";
import { api } from "./api.js";

const [baseUrl = "http://localhost:8080", name = "Ada"] = process.argv.slice(2);
const chat = unwrap(await createClient(api, { baseUrl }).join({ room: "lobby", name }));

async function speak() {
  for await (const text of createInterface(process.stdin)) if (text) await chat.send({ text });
  chat.close();
}

speak().catch(console.error);
for await (const { from, text } of chat) console.log(`${from}: ${text}`);
process.stdin.destroy();
