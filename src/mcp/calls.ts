import { derivesFrom } from "../endpoint/builder.js";
import type { ServerExchange } from "../server/pipeline/exchange.js";
import type { Pipeline, Route } from "../server/pipeline/pipeline.js";
import { underPrefix } from "../server/pipeline/prefix.js";
import { type Answer, CallHost } from "./call-host.js";
import type { Tool } from "./tools.js";

/** Sends the calls of tools through the pipeline that serves the MCP endpoint. */
export class Calls {
  readonly #path: string;
  readonly #resultBytes: number;
  readonly #routes = new WeakMap<Pipeline, Map<Tool, Route>>();
  /** The calls under way that a client can cancel, by session and id. */
  readonly #named = new Map<string, CallHost>();

  constructor(path: string, resultBytes: number) {
    this.#path = path;
    this.#resultBytes = resultBytes;
  }

  /** `exchange` is the MCP request's. The call is cancelled when that loses its client, or by its `key`. */
  async make(
    exchange: ServerExchange,
    tool: Tool,
    given: Readonly<Record<string, unknown>>,
    key: string | undefined,
  ): Promise<Answer> {
    const route = this.#routeOf(exchange, tool);
    const { definition } = route.endpoint;
    const host = new CallHost(exchange, {
      definition,
      given,
      accept: tool.accept,
      resultBytes: this.#resultBytes,
    });
    const { signal } = exchange;
    if (signal.aborted) return "cancelled";
    signal.addEventListener("abort", () => host.cancel(), { once: true });
    if (key) this.#named.set(key, host);
    // The server of an exchange is always a Pipeline, under a narrower type.
    (exchange.server as Pipeline).serve(host, route);
    const answer = await host.answer;
    if (key && this.#named.get(key) === host) this.#named.delete(key);
    return answer;
  }

  cancel(key: string): void {
    this.#named.get(key)?.cancel();
  }

  #routeOf({ server, endpoint: own }: ServerExchange, tool: Tool): Route {
    const pipeline = server as Pipeline;
    const routes = this.#routes.get(pipeline) ?? new Map<Tool, Route>();
    this.#routes.set(pipeline, routes);
    let route = routes.get(tool);
    if (route) return route;
    const { served } = tool;
    // A tool that is also a route shares that route's labels. Any other goes under the MCP endpoint's prefix.
    const twin = pipeline.routes.find(
      (each) => each.served.logic === served.logic && derivesFrom(each.endpoint, served.endpoint),
    );
    const prefix = own?.definition.pathTemplate.slice(0, -this.#path.length || undefined).replace(/\/$/, "");
    const endpoint = twin?.endpoint ?? pipeline.announce(underPrefix(tool.endpoint, prefix ?? ""));
    routes.set(tool, (route = pipeline.compile({ served, endpoint, inputs: tool.arguments.inputs })));
    return route;
  }
}
