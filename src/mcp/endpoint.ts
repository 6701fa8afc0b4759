import * as z from "zod";
import { contains, isInt64 } from "../codec/schema.js";
import { bytes } from "../endpoint/bodies/bytes.js";
import { json, type RawJson } from "../endpoint/bodies/json.js";
import { endpoint } from "../endpoint/builder.js";
import { header } from "../endpoint/parts/header.js";
import { builtIn, type Endpoints, type Implemented, implemented } from "../endpoint/shared/implemented.js";
import { fail, ok } from "../endpoint/shared/result.js";
import { checkEndpoints } from "../server/pipeline/setup.js";
import { Messages } from "./messages.js";
import { checkOptions, type McpOptions } from "./options.js";
import { toolsOf } from "./tools.js";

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
  const settings = checkOptions(options);
  const tools = toolsOf(options.tools, checkEndpoints(endpoints));
  const messages = new Messages(settings, tools);
  // An int64() needs the raw bytes. Other tools do without, so that they work behind a body parser.
  const keepsDigits = [...tools.values()].some((tool) => contains(tool.arguments.schema, isInt64));

  const base = endpoint.hidden();
  const reply = { type: header("content-type", z.string().optional()), body: bytes({ mediaType: "*/*" }) };
  const post = base
    .post(settings.path)
    // Each call has its own endpoint's deadline, which gives a tool error.
    .limits({ deadlineMs: Infinity })
    .in({ sent: keepsDigits ? json(z.unknown(), { raw: true }) : json(z.unknown()) })
    .out(200, reply)
    .out(202, undefined)
    .errorOut("default", reply);

  const served = builtIn(post, async ({ sent }, context) => {
    const { status, ...value } = await messages.answer(
      keepsDigits ? (sent as RawJson<unknown>) : { value: sent },
      context,
    );
    if (status === 202) return ok(202, undefined);
    // "default" covers every status that a message is refused with.
    return status < 300 ? ok(200, value) : fail(status as 400, value);
  });

  // A host's own 404 would tell a client that its session is over.
  const others = [base.get(settings.path), base.delete(settings.path)].map((other) =>
    builtIn(other.errorOut(405), (_, { setHeader }) => {
      setHeader("allow", "POST");
      return fail(405);
    }),
  );
  return implemented([served, ...others].flatMap((piece) => piece["~served"]));
}
