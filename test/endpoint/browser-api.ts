import {
  auth,
  cookie,
  endpoint,
  file,
  header,
  json,
  multipart,
  ndjson,
  setCookie,
  sse,
  webSocket,
} from "tapir-ts";
import * as z from "zod";

const Post = z.object({
  title: z.string(),
  public: z.boolean().default(false),
  rank: z.int().optional(),
  cover: z.file().optional(),
  files: z.array(z.file()),
});

export const signedIn = endpoint.securityIn({ session: auth.apiKey(cookie("sid", z.string())) });

/** What both the server and the bundle for the browser import. */
export const api = {
  post: endpoint
    .post("/posts")
    .in({ post: multipart(Post) })
    .out(json(z.string())),
  echo: endpoint.put("/echo").in({ given: file() }).out(file()),
  dates: endpoint.get("/dates").out(ndjson(z.date())),
  ticks: endpoint
    .get("/ticks")
    .in({ after: header("last-event-id", z.int().default(0)) })
    .out(sse(z.int())),
  signIn: endpoint.post("/session").out(setCookie("sid", z.string())),
  greet: signedIn.get("/greet").out(webSocket({ client: z.string(), server: z.string() })),
};
