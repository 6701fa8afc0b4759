import { createClient } from "tapir-ts/client";
import { createQueries } from "tapir-ts/query";
import { api } from "./api.js";

export const queries = createQueries(api, createClient(api, { baseUrl: "/", security: { token: "secret" } }));
