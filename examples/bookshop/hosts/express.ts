// npx tsx examples/bookshop/hosts/express.ts
import type { AddressInfo } from "node:net";
import express from "express";
import { toNodeHandler } from "tapir-ts/node";
import { books } from "../logic.js";

const app = express();
app.use(express.json());
app.use("/api", toNodeHandler(books));

const server = app.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () =>
  console.log(`Try: curl http://127.0.0.1:${(server.address() as AddressInfo).port}/api/books`),
);
