import {
  type CallToolResult,
  createMcpHandler,
  McpServer,
  ProtocolError,
  ProtocolErrorCode,
} from "@modelcontextprotocol/server";
import type { Context } from "../endpoint/shared/context.js";
import type { McpOptions } from "./options.js";
import type { Tool } from "./tools.js";

export type CallTool = (tool: Tool, given: Record<string, unknown>) => Promise<CallToolResult>;

/** Has the SDK answer one message. It speaks both revisions of the protocol, and is made anew for each. */
export async function answerMessage(
  message: unknown,
  { request, log }: Context<unknown>,
  { name, version, instructions }: McpOptions,
  tools: ReadonlyMap<string, Tool>,
  call: CallTool,
): Promise<Response> {
  function createServer(): McpServer {
    const made = new McpServer({ name, version }, { ...(instructions && { instructions }) });
    // Not through `registerTool`, which would check the arguments itself, before the guard and outside the metrics.
    const { server } = made;
    server.registerCapabilities({ tools: {} });
    server.setRequestHandler("tools/list", () => ({
      tools: [...tools.values()].map(({ listing }) => listing),
    }));
    server.setRequestHandler("tools/call", ({ params }) => {
      const tool = tools.get(params.name);
      if (tool) return call(tool, params.arguments ?? {});
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, "No tool has this name");
    });
    return made;
  }

  const onerror = (error: Error) => log.debug({ err: error }, "An MCP message was refused");
  const headers = new Headers({ "content-type": "application/json" });
  for (const [key, value] of Object.entries(request.headers))
    if (/^(accept$|mcp-(?!session-id))/.test(key)) headers.set(key, String(value));
  const handler = createMcpHandler(createServer, { onerror, keepAliveMs: 0 });
  const given = new Request("http://localhost/", { method: "POST", headers });
  const response = await handler.fetch(given, { parsedBody: message });
  // The list of tools never changes, so a subscription is acknowledged and then ended in good order.
  if (Object(message).method === "subscriptions/listen") await handler.close();
  return response;
}
