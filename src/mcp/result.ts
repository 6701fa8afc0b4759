import type { CallToolResult } from "@modelcontextprotocol/server";
import { decodeText } from "../endpoint/bodies/charset.js";
import { charsetOf, essenceOf } from "../endpoint/bodies/media-type.js";
import { findError } from "../endpoint/definition.js";
import type { Answer, WholeResponse } from "./call-host.js";
import { valueOf } from "./outputs.js";
import type { Tool } from "./tools.js";

export const toolError = (text: string): CallToolResult => ({
  isError: true,
  content: [{ type: "text", text }],
});

/** What a model is told of a call. */
export async function resultOf(tool: Tool, answer: Answer, resultBytes: number): Promise<CallToolResult> {
  if (answer === "cancelled") return toolError("The call was cancelled.");
  if (answer === "failed") return toolError("The call failed.");
  if (answer === "too large") {
    return toolError(
      `The call was carried out, but its result is over the limit of ${resultBytes} bytes. Ask for less.`,
    );
  }
  const { successes, errors } = tool.endpoint.definition;
  const success = successes.find(({ status }) => status === answer.status);
  if (!success) {
    const about = findError(errors, answer.status)?.description;
    const body = new TextDecoder().decode(answer.bytes);
    return toolError(
      [`The call failed with status ${answer.status}.`, about, body].filter(Boolean).join("\n"),
    );
  }
  const { json, bytes } = await valueOf(success, answer);
  const content: CallToolResult["content"] = bytes ? [attachmentOf(tool, answer)] : [];
  if (json !== undefined || !bytes) content.unshift({ type: "text", text: json ?? "Done." });
  if (!tool.listing.outputSchema) return { content };
  const value: unknown = json === undefined ? undefined : JSON.parse(json);
  return { content, structuredContent: tool.wraps ? { result: value } : (value as Record<string, unknown>) };
}

function attachmentOf(
  { listing }: Tool,
  { headers, bytes }: WholeResponse,
): CallToolResult["content"][number] {
  const type = String(headers["content-type"]);
  const mimeType = essenceOf(type);
  const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (mimeType.startsWith("image/")) return { type: "image", mimeType, data };
  if (mimeType.startsWith("audio/")) return { type: "audio", mimeType, data };
  const text = /^text\/|json$|xml$/.test(mimeType) ? textOf(bytes, charsetOf(type)) : undefined;
  if (text !== undefined) return { type: "text", text };
  return { type: "resource", resource: { uri: `urn:tapir:result:${listing.name}`, mimeType, blob: data } };
}

function textOf(bytes: Uint8Array, charset: string | undefined): string | undefined {
  try {
    return decodeText(bytes, charset);
  } catch {
    return undefined;
  }
}
