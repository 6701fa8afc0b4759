import { ok } from "tapir-ts";
import { createClient } from "tapir-ts/client";
import { handle } from "tapir-ts/server";
import { api } from "./api.js";

handle(api.list, (input) => ok({ books: [], total: input.limit }));

export const result = await createClient(api, { baseUrl: "http://localhost" }).get({ id: 1 });
