import { endpoint, query, webSocket } from "tapir-ts";
import * as z from "zod";

const Said = z.object({ text: z.string().min(1).max(500) });
export const Heard = Said.extend({ from: z.string(), at: z.date() });

export const api = {
  join: endpoint
    .get("/rooms/{room}")
    .limits({ messageBytes: 4096 })
    .in({ name: query(z.string().min(1).max(40)) })
    .out(webSocket({ client: Said, server: Heard })),
};
