import type { ApiSource } from "../endpoint/api.js";
import { TapirError } from "../endpoint/error.js";
import { checkOptionNames } from "../endpoint/option-names.js";

/** What `mcpEndpoint` takes. */
export interface McpOptions {
  /** The server's name and version, as a client shows them. */
  readonly name: string;
  readonly version: string;
  /** The endpoints to offer, or records of them. No other can be called. */
  readonly tools: ApiSource;
  /** Tells the model how the tools go together. */
  readonly instructions?: string | undefined;
  /** "/mcp" by default. */
  readonly path?: string | undefined;
  /** The origins of other sites whose pages may call, such as "https://app.example.com". None by default. */
  readonly origins?: readonly string[] | undefined;
  /** The only names by which the server may be called, such as "api.example.com". */
  readonly hosts?: readonly string[] | undefined;
  /** A larger result is a tool error. 256 KiB by default, which is about all that a model can take in. */
  readonly resultBytes?: number | undefined;
}

export type Settings = McpOptions & { readonly path: string; readonly resultBytes: number };

export function checkOptions(options: McpOptions): Settings {
  checkOptionNames("mcpEndpoint()", options, {
    name: true,
    version: true,
    tools: true,
    instructions: true,
    path: true,
    origins: true,
    hosts: true,
    resultBytes: true,
  });
  const { name, version, tools, origins = [], hosts = [], path = "/mcp", resultBytes = 262_144 } = options;
  const need = (holds: unknown, what: string) => {
    if (!holds) throw new TapirError("INVALID_OPTION", `mcpEndpoint() needs ${what}.`);
  };
  const each = (list: readonly string[], test: (text: string) => boolean) =>
    Array.isArray(list) && list.every((text) => typeof text === "string" && test(text));
  const isOrigin = (text: string) => /^[a-z][\w+.-]*:\/\/[^/*\sA-Z]+$/.test(text);
  const isHostName = (text: string) => /^([\w.-]+|\[[\da-f:]+\])$/i.test(text);

  need(name && typeof name === "string" && version && typeof version === "string", "a name and a version");
  need(tools, "tools: the endpoints to offer, such as [api.list, api.get]");
  need(
    each(origins, isOrigin),
    'origins to be a list such as ["https://app.example.com"], with no last slash',
  );
  need(each(hosts, isHostName), 'hosts to be a list of names with no port, such as ["api.example.com"]');
  need(typeof resultBytes === "number" && resultBytes > 0, "resultBytes to be a number above 0");
  return { ...options, path, resultBytes };
}
