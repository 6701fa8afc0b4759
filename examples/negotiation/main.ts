import { ok } from "tapir-ts";
import { implement, serve } from "tapir-ts/server";
import { api } from "./api.js";

let featured = { title: "Frankenstein", published: new Date("1818-01-01") };

// The logic deals in values, and never learns which format was used.
const endpoints = implement(api, {
  get: () => ok(featured),
  set({ book }) {
    featured = book;
    return ok();
  },
});

const { url } = await serve({ endpoints, port: Number(process.env.PORT ?? 8080) });
console.log(`Try: curl ${url}/featured -H "Accept: application/xml"`);
