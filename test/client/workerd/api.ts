import { endpoint, json, ndjson, query } from "tapir-ts";
import * as z from "zod";
import { api as browserApi } from "../browser/api.js";

const { get, login, whoAmI, upload, resumed, double, redirect } = browserApi;

export const api = {
  get,
  login,
  whoAmI,
  upload,
  resumed,
  double,
  redirect,
  slow: endpoint.get("/slow"),
  sum: endpoint
    .post("/sum")
    .in({ numbers: ndjson(z.int()) })
    .out(json(z.int())),
};

/** The server's redirect, as a caller that doesn't declare it sees it. */
export const moved = endpoint
  .get("/redirect")
  .in({ to: query(z.string()) })
  .out(200);
