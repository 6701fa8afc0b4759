import type { CallToolResult } from "@modelcontextprotocol/server";
import type { Context } from "../endpoint/shared/context.js";
import { RequestContext } from "../server/pipeline/context.js";
import { whyForbidden } from "./admission.js";
import { strayArgument, withAllDigits } from "./arguments.js";
import { Calls } from "./calls.js";
import type { Settings } from "./options.js";
import { answerMessage } from "./protocol.js";
import { resultOf, toolError } from "./result.js";
import type { Tool } from "./tools.js";

/** As much of a JSON-RPC message as is needed here. The SDK checks all of it. */
interface Message {
  readonly id?: unknown;
  readonly method?: unknown;
  readonly params?: { readonly requestId?: unknown } | null;
}

interface Reply {
  readonly status: number;
  readonly type: string | undefined;
  readonly body: Uint8Array;
}

/** Answers what is posted to an MCP endpoint. */
export class Messages {
  readonly #settings: Settings;
  readonly #tools: ReadonlyMap<string, Tool>;
  readonly #calls: Calls;

  constructor(settings: Settings, tools: ReadonlyMap<string, Tool>) {
    this.#settings = settings;
    this.#tools = tools;
    this.#calls = new Calls(settings.path.replace(/\/$/, ""), settings.resultBytes);
  }

  async answer(
    { value, bytes }: { value: unknown; bytes?: Uint8Array },
    context: Context<unknown>,
  ): Promise<Reply> {
    const forbidden = whyForbidden(context.request, this.#settings);
    if (forbidden) return protocolError(403, -32_000, forbidden);
    // The revisions that are spoken have no batches, and one would carry many calls past a rate limit.
    if (Array.isArray(value)) return protocolError(400, -32_600, "Send one message in each request");

    const message = Object(value) as Message;
    const keyOf = nameCalls(message, context);
    if (message.method === "notifications/cancelled")
      this.#calls.cancel(keyOf(message.params?.requestId) ?? "");

    let challenge: Reply | undefined;
    const response = await answerMessage(value, context, this.#settings, this.#tools, (tool, parsed) => {
      const given = bytes ? withAllDigits(bytes, tool.arguments) : parsed;
      return this.#call(tool, given, keyOf(message.id), context, (reply) => (challenge = reply));
    });
    // Read whole, since the status isn't known until the call is over.
    const body = new Uint8Array(await response.arrayBuffer());
    return (
      challenge ?? { status: response.status, type: response.headers.get("content-type") ?? undefined, body }
    );
  }

  /** `onChallenge` gets a 401, which has to go to the client and not to the model. */
  async #call(
    tool: Tool,
    given: Record<string, unknown>,
    key: string | undefined,
    context: Context<unknown>,
    onChallenge: (reply: Reply) => void,
  ): Promise<CallToolResult> {
    const stray = strayArgument(given, tool.arguments);
    if (stray) return toolError(stray);
    try {
      const answer = await this.#calls.make(
        RequestContext.exchangeOf(context, "mcpEndpoint()"),
        tool,
        given,
        key,
      );
      if (typeof answer === "object") {
        const { status, headers, bytes } = answer;
        if (headers["set-cookie"]) context.setHeader("set-cookie", headers["set-cookie"]);
        if (status === 401 && tool.endpoint.definition.security.length > 0) {
          context.setHeader("www-authenticate", headers["www-authenticate"] ?? "Bearer");
          onChallenge({ status, type: headers["content-type"]?.toString(), body: bytes });
        }
      }
      return await resultOf(tool, answer, this.#settings.resultBytes);
    } catch (error) {
      // The SDK would show it to the caller.
      context.log.error({ err: error }, "A tool's call failed");
      return toolError("The call failed.");
    }
  }
}

const protocolError = (status: number, code: number, message: string): Reply => ({
  status,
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
