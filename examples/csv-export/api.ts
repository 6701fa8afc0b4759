import { endpoint, header, query, stream } from "tapir-ts";
import * as z from "zod";

export const api = {
  orders: endpoint
    .get("/orders.csv")
    .in({ count: query(z.int().min(0).default(1_000_000)) })
    .out({
      csv: stream({ mediaType: "text/csv; charset=utf-8; header=present" }),
      disposition: header("content-disposition", z.string().default('attachment; filename="orders.csv"')),
    }),
};
