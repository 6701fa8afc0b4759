import { auth, endpoint, file, header, json, ok, query, text, webSocket } from "tapir-ts";
import { handle } from "tapir-ts/server";
import { expect, test } from "vitest";
import * as z from "zod";
import { start } from "../support/server.js";
import { documentOf, operationOf, ref } from "./documents.js";
import { validatorFor } from "./validator.js";

const get = endpoint.get("/");
const Message = z.object({ message: z.string() }).meta({ id: "Message" });

test.for<[string, any, string, object?]>([
  ["nothing", get, "204 500 503"],
  ["a header that takes any text", get.in({ h: header(z.string().optional()) }), "204 500 503"],
  ["a header that is checked", get.in({ h: header(z.string().max(1).optional()) }), "204 400 500 503"],
  [
    "a query parameter, which can be repeated",
    get.in({ q: query(z.string().optional()) }),
    "204 400 500 503",
  ],
  ["a request body", endpoint.post("/").in({ body: text() }), "204 400 408 413 415 500 503"],
  ["a response body", get.out(text()), "200 406 500 503"],
  ["a response of any type", get.out(file()), "200 500 503"],
  ["only an error's body", get.errorOut(404, text()), "204 404 500 503"],
  ["a credential", get.securityIn({ token: auth.bearer() }), "204 401 500 503"],
  ["an optional token", get.securityIn({ token: auth.bearer().optional() }), "204 500 503"],
  [
    "an optional password, which can be malformed",
    get.securityIn({ user: auth.basic().optional() }),
    "204 401 500 503",
  ],
  [
    "an optional key that is checked",
    get.securityIn({ key: auth.apiKey(header(z.uuid())).optional() }),
    "204 401 500 503",
  ],
  ["a socket", get.out(webSocket({ client: Message, server: Message })), "101 426 500 503"],
  ["a deadline", get.limits({ deadlineMs: 1 }), "204 500 503"],
  ["refusals switched off", get.in({ q: query(z.int()) }), "204", { refusals: false }],
])("the statuses of an endpoint with %s", ([, described, statuses, options]) => {
  expect(Object.keys(operationOf(described, options).responses).join(" ")).toBe(statuses);
});

const counted = get.in({ n: query(z.int()) });

test.for([400, "4XX", "default"] as const)("a refusal is merged with an error declared as %s", (status) => {
  const { responses } = operationOf(
    counted.errorOut(status, { body: json(Message), why: header(z.string()) }),
  );
  expect(responses[400].content).toEqual({
    "application/json": { schema: ref("Message") },
    "application/problem+json": {
      schema: ref("Refusal"),
      example: { type: "urn:tapir:refusal:invalid-input", title: "Bad Request", status: 400 },
    },
  });
  expect(responses[400].headers).toEqual({ why: { schema: { type: "string" } } });
  expect(responses[status].headers.why.required).toBe(status === 400 ? undefined : true);
});

test("an error of a refusal's media type is an alternative to it", () => {
  const { responses } = operationOf(
    counted.errorOut(400, json(Message, { mediaType: "application/problem+json" })),
  );
  expect(responses[400].content["application/problem+json"].schema).toEqual({
    anyOf: [ref("Message"), ref("Refusal")],
  });
});

test("refusals take the user's own format", () => {
  const { paths, components } = documentOf(counted.errorOut(400, json(Message)), {
    refusals: { body: json(Message) },
  });
  const content = { "application/json": { schema: ref("Message") } };
  expect(paths["/"].get.responses[400].content).toEqual(content);
  expect(components.responses.InternalServerError.content).toEqual(content);
  expect(Object.keys(components.schemas)).toEqual(["Message"]);
});

test("the server's refusals are listed, and fit", async () => {
  const post = endpoint
    .post("/")
    .in({ body: json(Message) })
    .out(text())
    .limits({ bodyBytes: 20 });
  const document = documentOf(post);
  const fits = validatorFor(document)(ref("Refusal"));
  await using server = await start(handle(post, () => ok(1 as never)));
  const answers = await Promise.all(
    [
      { json: {} },
      { json: {}, headers: { accept: "image/png" } },
      { json: "x".repeat(20) },
      { body: "x" },
      { json: { message: "" } },
    ].map((request) => server.post("/", request)),
  );
  expect(answers.map(({ status }) => status)).toEqual([400, 406, 413, 415, 500]);
  for (const { status, body } of answers) {
    expect(document.paths["/"].post.responses).toHaveProperty(String(status));
    expect(fits(body)).toBe(true);
  }
});
