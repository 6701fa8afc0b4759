import {
  auth,
  body,
  bytes,
  cookie,
  endpoint,
  file,
  form,
  header,
  json,
  multipart,
  ndjson,
  oneOfBody,
  query,
  setCookie,
  sse,
  stream,
  text,
  webSocket,
} from "tapir-ts";
import * as z from "zod";

// An API with every kind of part, and the schemas that OpenAPI 3.0 has most trouble with.

const Author = z.object({ name: z.string().meta({ examples: ["Ada"] }) }).meta({ id: "Author" });
const Colour = z.object({ R: z.int(), G: z.int() });
const Comment = z.object({
  text: z.string().default(""),
  get replies() {
    return z.array(Comment);
  },
});
const Awkward = z.object({
  author: Author.nullable().describe("Null if anonymous."),
  editor: Author.meta({ deprecated: true, internal: true }),
  nothing: z.null(),
  mixed: z.literal([1, "a", null]),
  ratio: z.number().gt(0).lt(1),
  point: z.tuple([z.int(), z.string()]),
  none: z.tuple([]),
  counts: z.record(z.string().min(2), z.bigint()),
  data: z.base64(),
  anything: z.json(),
  thread: Comment,
  shape: z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("circle"), radius: z.number() }),
    z.object({ kind: z.literal("square"), side: z.number() }),
  ]),
});
const xml = body({
  mediaType: "application/xml",
  schema: Author,
  decode: (name) => ({ name }),
  encode: ({ name }) => name,
});

export const oauth = auth.oauth2({
  flows: {
    authorizationCode: { authorizationUrl: "/authorize", tokenUrl: "/token", scopes: { read: "Read books" } },
  },
});

export const everyPart = {
  parameters: endpoint
    .get("/parameters/{id}/{*rest}", { id: z.int() })
    .in({
      tags: query("tag", z.array(z.string())),
      spaced: query(z.array(z.int()).min(1), { style: "spaceDelimited" }),
      piped: query(z.array(z.int()).optional(), { style: "pipeDelimited" }),
      colour: query(Colour, { explode: false }),
      filter: query(z.object({ by: z.string().optional() }), { style: "deepObject" }),
      languages: header("x-languages", z.array(z.string())),
      session: cookie(z.string().meta({ description: "From signing in.", deprecated: true })),
    })
    .out(303, { location: header(z.string()), session: setCookie("session", z.int()) }),
  json: endpoint
    .post("/json")
    .in({ value: json(Awkward.optional()) })
    .out(json(Awkward))
    .errorOut("default", text()),
  head: endpoint.head("/json").out(json(Author)),
  text: endpoint
    .post("/text")
    .in({ value: text(z.int()) })
    .out(text({ mediaType: "text/csv; header=present" })),
  bytes: endpoint
    .post("/bytes")
    .in({ value: bytes({ mediaType: "image/*" }) })
    .out(stream()),
  file: endpoint
    .post("/file")
    .in({ value: file() })
    .out(file({ mediaType: "application/pdf" })),
  form: endpoint.post("/form").in({ value: form(z.object({ age: z.int().nullable(), author: Author })) }),
  multipart: endpoint.post("/multipart").in({
    value: multipart(
      z.object({ cover: z.file().mime(["image/png", "image/jpeg"]).max(100), pages: z.array(z.file()) }),
    ),
  }),
  negotiated: endpoint
    .post("/negotiated")
    .in({ value: oneOfBody(json(Author), xml) })
    .out(oneOfBody(json(Author), xml)),
  streams: endpoint
    .post("/streams")
    .in({ value: ndjson(Author) })
    .out(sse(z.date())),
  socket: endpoint.get("/socket").out(webSocket({ client: z.string(), server: Author })),
  secured: endpoint
    .securityIn({
      person: auth.anyOf({
        jwt: auth.bearer({ format: "JWT", description: "From /sign-in." }),
        password: auth.basic(),
        own: auth.scheme("Token"),
        oauth,
        oidc: auth.openIdConnect("/.well-known/openid-configuration"),
      }),
      headerKey: auth.apiKey(header("x-key", z.string())),
    })
    .get("/secured")
    .scopes("read"),
  keyed: endpoint
    .securityIn({
      queryKey: auth.apiKey(query(z.string())),
      cookieKey: auth.apiKey(cookie("key", z.string())).optional(),
    })
    .get("/keyed"),
};
