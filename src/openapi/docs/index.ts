import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import * as z from "zod";
import type { ApiSource } from "../../endpoint/api.js";
import { bytes } from "../../endpoint/bodies/bytes.js";
import { inUtf8 } from "../../endpoint/bodies/media-type.js";
import { text } from "../../endpoint/bodies/text.js";
import { endpoint } from "../../endpoint/builder.js";
import { TapirError } from "../../endpoint/error.js";
import { header } from "../../endpoint/parts/header.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";
import { builtIn, type Implemented, implemented } from "../../endpoint/shared/implemented.js";
import { ok } from "../../endpoint/shared/result.js";
import { toOpenApi } from "../document/index.js";
import type { OpenApiOptions } from "../document/options.js";
import { toJson, toYaml } from "../text.js";
import { INITIALIZER, pageFor } from "./page.js";
import { findSwaggerUi, SWAGGER_UI_FILES } from "./swagger-ui.js";

/** What `docsEndpoints` can be given. */
export interface DocsOptions extends OpenApiOptions {
  /** Where the page is. "/docs" by default. */
  readonly path?: string;
}

/** Serves Swagger UI at `/docs`, with the document at `/docs/openapi.json` and `/docs/openapi.yaml`. */
export function docsEndpoints(api: ApiSource, options: DocsOptions): Implemented {
  const { path = "/docs", ...described } = { ...options };
  const root = rootFrom(path);
  const document = toOpenApi(api, { ...described, servers: described.servers ?? [root] });
  const folder = findSwaggerUi();
  const at = (name: string) => joinPaths(path, `/${name}`);
  const page = endpoint
    .get(path)
    .out(text({ mediaType: "text/html" }))
    .hidden();
  const pieces = [
    builtIn(page, (_, { request }) => ok(pageFor(request.url, described.title))),
    asset(at("openapi.json"), "application/json", () => toJson(document)),
    asset(at("openapi.yaml"), "application/yaml", () => toYaml(document)),
    asset(at("initializer.js"), "text/javascript", () => INITIALIZER),
    ...Object.entries(SWAGGER_UI_FILES).map(([name, type]) =>
      asset(at(name), type, () => readFile(new URL(name, folder))),
    ),
  ];
  return implemented(pieces.flatMap((piece) => piece["~served"]));
}

/** The API's root as seen from the document, which holds under any prefix. */
function rootFrom(path: string): string {
  const segments = parsePath(path);
  if (segments.some(({ kind }) => kind !== "literal")) {
    throw new TapirError("INVALID_PATH", `The path "${path}" of the docs page can't have a capture.`);
  }
  return segments.map(() => "..").join("/") || ".";
}

/** Fixed content, made at the first request for it. A browser keeps it, and asks each time if it has changed. */
function asset(path: string, mediaType: string, load: () => string | Promise<Uint8Array>): Implemented {
  const validators = { etag: header(z.string()), caching: header("cache-control", z.string()) };
  const described = endpoint
    .get(path)
    .in({ known: header("if-none-match", z.string().optional()) })
    .out({
      ...validators,
      body: bytes({ mediaType: mediaType.startsWith("text/") ? inUtf8(mediaType) : mediaType }),
    })
    .out(304, validators)
    .hidden();
  let loaded: { body: Uint8Array; etag: string } | undefined;
  return builtIn(described, async ({ known }) => {
    const { body, etag } = (loaded ??= tagged(await load()));
    const headers = { etag, caching: "no-cache" };
    return known?.includes(etag) ? ok(304, headers) : ok({ ...headers, body });
  });
}

function tagged(content: string | Uint8Array): { body: Uint8Array; etag: string } {
  const body = typeof content === "string" ? Buffer.from(content) : content;
  return { body, etag: `"${createHash("sha256").update(body).digest("base64url")}"` };
}
