import type { CallToolResult } from "@modelcontextprotocol/server";
import * as z from "zod";
import { parseJson } from "../codec/json-text.js";
import { contains, isInt64 } from "../codec/schema.js";
import { bytes } from "../endpoint/bodies/bytes.js";
import { json, type RawJson } from "../endpoint/bodies/json.js";
import { endpoint } from "../endpoint/builder.js";
import { header } from "../endpoint/parts/header.js";
import { joinPaths } from "../endpoint/path.js";
import type { Context } from "../endpoint/shared/context.js";
import { builtIn, type Endpoints, type Implemented, implemented } from "../endpoint/shared/implemented.js";
import { fail, ok } from "../endpoint/shared/result.js";
import { RequestContext } from "../server/pipeline/context.js";
import { checkEndpoints } from "../server/pipeline/setup.js";
import { whyForbidden } from "./admission.js";
import type { WholeResponse } from "./call-host.js";
import { Calls } from "./calls.js";
import { checkOptions, type McpOptions } from "./options.js";
import { answerMessage } from "./protocol.js";
import { resultOf, toolError } from "./result.js";
import { type Tool, toolsOf } from "./tools.js";

/** As much of a JSON-RPC message as is needed here. The SDK checks all of it. */
interface Message {
  readonly id?: unknown;
  readonly method?: unknown;
  readonly params?: { readonly requestId?: unknown } | null;
}

/**
 * Offers endpoints to agents as tools of the Model Context Protocol, over Streamable HTTP. A call runs in
 * process, through the endpoint's guard, middleware and limits and the server's interceptors.
 *
 * @example
 * ```ts
 * import { endpoint, json, ok } from "tapir-ts";
 * import { mcpEndpoint } from "tapir-ts/mcp";
 * import { implement, serve } from "tapir-ts/server";
 * import * as z from "zod";
 *
 * const api = { count: endpoint.get("/count").summary("Count the books").out(json(z.int())) };
 * const books = implement(api, { count: () => ok(3) });
 *
 * const mcp = mcpEndpoint(books, { name: "bookshop", version: "1.0.0", tools: [api.count] });
 * await serve({ endpoints: [books, mcp], port: 8080 });
 * ```
 */
export function mcpEndpoint(endpoints: Endpoints, options: McpOptions): Implemented {
  checkOptions(options);
  const { path = "/mcp", resultBytes = 262_144 } = options;
  const tools = toolsOf(options.tools, checkEndpoints(endpoints));
  const calls = new Calls(joinPaths("", path).replace(/\/$/, ""), resultBytes);
  const keepsDigits = [...tools.values()].some((tool) => contains(tool.arguments.schema, isInt64));

  const reply = { type: header("content-type", z.string().optional()), body: bytes({ mediaType: "*/*" }) };
  const base = endpoint.hidden();
  const post = base
    .post(path)
    .in({ sent: keepsDigits ? json(z.unknown(), { raw: true }) : json(z.unknown()) })
    .out(200, reply)
    .out(202, undefined)
    .errorOut("default", reply);

  const served = builtIn(post, async ({ sent }, context) => {
    const raw = keepsDigits ? (sent as RawJson<unknown>) : undefined;
    const message = Object(raw ? raw.value : sent) as Message;
    const forbidden = whyForbidden(context.request, options);
    if (forbidden) return fail(403, protocolError(-32_000, forbidden));
    // The revisions that are spoken have no batches, and one would carry many calls past a rate limit.
    if (Array.isArray(message)) return fail(400, protocolError(-32_600, "Send one message in each request"));

    const keyOf = nameCalls(message, context);
    if (message.method === "notifications/cancelled") calls.cancel(keyOf(message.params?.requestId) ?? "");
    let challenge: WholeResponse | undefined;
    const response = await answerMessage(
      raw ? raw.value : sent,
      context,
      options,
      tools,
      async (tool, parsed) => {
        const given = raw ? withAllDigits(raw.bytes, tool) : parsed;
        const stray = strayArgument(tool, given);
        if (stray) return stray;
        try {
          const exchange = RequestContext.exchangeOf(context, "mcpEndpoint()");
          const answer = await calls.make(exchange, tool, given, keyOf(message.id));
          if (typeof answer === "object") {
            if (answer.headers["set-cookie"]) context.setHeader("set-cookie", answer.headers["set-cookie"]);
            if (answer.status === 401 && tool.endpoint.definition.security.length > 0) challenge = answer;
          }
          return await resultOf(tool, answer, resultBytes);
        } catch (error) {
          // The SDK would show it to the caller.
          context.log.error({ err: error }, "A tool's call failed");
          return toolError("The call failed.");
        }
      },
    );
    // Read whole, since the status isn't known until the call is over.
    const body = new Uint8Array(await response.arrayBuffer());
    if (challenge) {
      context.setHeader("www-authenticate", challenge.headers["www-authenticate"] ?? "Bearer");
      return fail(401, { type: challenge.headers["content-type"]?.toString(), body: challenge.bytes });
    }
    if (response.status === 202) return ok(202, undefined);
    const value = { type: response.headers.get("content-type") ?? undefined, body };
    // "default" covers every status that the SDK refuses with.
    return response.ok ? ok(200, value) : fail(response.status as 400, value);
  });

  // A host's own 404 would tell a client that its session is over.
  const others = [base.get(path), base.delete(path)].map((other) =>
    builtIn(other.errorOut(405), (_, { setHeader }) => {
      setHeader("allow", "POST");
      return fail(405);
    }),
  );
  return implemented([served, ...others].flatMap((piece) => piece["~served"]));
}

const protocolError = (code: number, message: string) => ({
  type: "application/json",
  body: new TextEncoder().encode(JSON.stringify({ jsonrpc: "2.0", id: null, error: { code, message } })),
});

/**
 * The older revision cancels a call by its id, which is unique only for one client. So each client gets a
 * session id to tell it by. Nothing is kept under that id, and any replica takes any.
 */
function nameCalls({ method }: Message, context: Context<unknown>): (id: unknown) => string | undefined {
  if (method === "initialize") context.setHeader("mcp-session-id", crypto.randomUUID());
  const session = context.request.headers["mcp-session-id"];
  return (id) => session && JSON.stringify([session, id]);
}

function withAllDigits(sent: Uint8Array, { arguments: { schema } }: Tool): Record<string, unknown> {
  const envelope = z.object({ params: z.object({ arguments: schema }) });
  const message = parseJson(new TextDecoder().decode(sent), Infinity, envelope) as z.input<typeof envelope>;
  return message.params.arguments ?? {};
}

/** A misspelt filter would otherwise be ignored, and the model would never know. */
function strayArgument({ arguments: { schema } }: Tool, given: object): CallToolResult | undefined {
  const names = Object.keys(schema.shape);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray === undefined) return undefined;
  const known = names.length > 0 ? `Its arguments are ${names.join(", ")}` : "It takes none";
  return toolError(`The tool has no argument ${JSON.stringify(stray.slice(0, 64))}. ${known}.`);
}
