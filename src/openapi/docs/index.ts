import { loadSwaggerUi } from "#swagger-ui";
import type { ApiSource } from "../../endpoint/api.js";
import { text } from "../../endpoint/bodies/text.js";
import { endpoint } from "../../endpoint/builder.js";
import { TapirError } from "../../endpoint/error.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";
import { builtIn, type Implemented, implemented } from "../../endpoint/shared/implemented.js";
import { ok } from "../../endpoint/shared/result.js";
import { toOpenApi } from "../document/index.js";
import type { OpenApiOptions } from "../document/options.js";
import { toJson, toYaml } from "../text.js";
import { asset } from "./asset.js";
import { INITIALIZER } from "./initializer.js";
import { pageFor } from "./page.js";
import { SWAGGER_UI_FILES } from "./swagger-ui/names.js";

/** What `docsEndpoints` can be given. */
export interface DocsOptions extends OpenApiOptions {
  /** Where the page is. "/docs" by default. */
  readonly path?: string;
  /** `false` serves the two documents and no page. A Worker needs it. */
  readonly ui?: boolean;
}

/**
 * Serves Swagger UI at `/docs`, with the document at `/docs/openapi.json` and `/docs/openapi.yaml`.
 *
 * @example
 * ```ts
 * import { endpoint, ok, text } from "tapir-ts";
 * import { docsEndpoints } from "tapir-ts/openapi";
 * import { handle, serve } from "tapir-ts/server";
 *
 * const hello = handle(endpoint.get("/hello").out(text()), () => ok("Hello"));
 * await serve({ endpoints: [hello, docsEndpoints(hello, { title: "Hello", version: "1.0.0" })], port: 8080 });
 * ```
 */
export function docsEndpoints(api: ApiSource, options: DocsOptions): Implemented {
  const { path = "/docs", ui = true, ...described } = { ...options };
  if (typeof ui !== "boolean")
    throw new TapirError("INVALID_OPTION", 'The option "ui" must be true or false.');
  const root = rootFrom(path);
  const document = toOpenApi(api, { ...described, servers: described.servers ?? [root] });
  const pieces = [
    asset(joinPaths(path, "/openapi.json"), "application/json", () => toJson(document)),
    asset(joinPaths(path, "/openapi.yaml"), "application/yaml", () => toYaml(document)),
    ...(ui ? pageAt(path, described.title) : []),
  ];
  return implemented(pieces.flatMap((piece) => piece["~served"]));
}

function pageAt(path: string, title: string): Implemented[] {
  const load = loadSwaggerUi;
  if (!load) {
    throw new TapirError(
      "INVALID_OPTION",
      "docsEndpoints() has Swagger UI only on Node, Bun and Deno. Pass { ui: false } to serve the documents without the page. If this is a bundle for one of those three, build it for the platform node.",
    );
  }
  const page = endpoint
    .get(path)
    .out(text({ mediaType: "text/html" }))
    .hidden();
  return [
    builtIn(page, (_, { request }) => ok(pageFor(request.url, title))),
    asset(joinPaths(path, "/initializer.js"), "text/javascript", () => INITIALIZER),
    ...Object.entries(SWAGGER_UI_FILES).map(([name, type]) =>
      asset(joinPaths(path, `/${name}`), type, () => load(name)),
    ),
  ];
}

/** The API's root as seen from the document, which holds under any prefix. */
function rootFrom(path: string): string {
  const segments = parsePath(path);
  if (segments.some(({ kind }) => kind !== "literal")) {
    throw new TapirError("INVALID_PATH", `The path "${path}" of the docs page can't have a parameter.`);
  }
  return segments.map(() => "..").join("/") || ".";
}
