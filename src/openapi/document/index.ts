import type { ApiSource } from "../../endpoint/api.js";
import type { Definition } from "../../endpoint/definition.js";
import { compareText, pascalCase } from "../names.js";
import { toPlainData } from "../plain-data.js";
import { Catalog } from "../schema/catalog.js";
import { downgrade } from "../schema/downgrade.js";
import type { JsonSchema } from "../schema/json-schema.js";
import {
  type OpenApi30Document,
  type OpenApi31Document,
  type OpenApi32Document,
  VERSIONS,
  type Version,
} from "../versions.js";
import { operationOf } from "./operation.js";
import { checkOptions, type OpenApiOptions } from "./options.js";
import { PROBLEM } from "./refusals.js";
import { Responses } from "./responses.js";
import { routesOf } from "./routes.js";
import { type Scopes, unlessEmpty } from "./scope.js";
import { securitySchemesOf } from "./security.js";

/**
 * The OpenAPI document of an API, or of implemented endpoints. It is 3.1 unless `openapi` is "3.0" or "3.2".
 *
 * @example
 * ```ts
 * import { endpoint, json } from "tapir-ts";
 * import { toOpenApi, toYaml } from "tapir-ts/openapi";
 * import * as z from "zod";
 *
 * const api = { titles: endpoint.get("/titles").out(json(z.array(z.string()))) };
 * console.log(toYaml(toOpenApi(api, { title: "Books", version: "1.0.0" })));
 * ```
 */
export function toOpenApi(
  api: ApiSource,
  options: OpenApiOptions & { readonly openapi: "3.0" },
): OpenApi30Document;
export function toOpenApi(
  api: ApiSource,
  options: OpenApiOptions & { readonly openapi: "3.2" },
): OpenApi32Document;
export function toOpenApi(api: ApiSource, options: OpenApiOptions): OpenApi31Document;
export function toOpenApi(api: ApiSource, options: OpenApiOptions): unknown {
  checkOptions(options);
  const routes = routesOf(api);
  const definitions = routes.map(({ endpoint }) => endpoint.definition);
  const { openapi: version = "3.1" } = options;
  const dialect = version === "3.0" ? downgrade : (schema: JsonSchema) => schema;
  const catalog = new Catalog();
  const scopes = scopesOf(catalog, version, dialect);
  const responses = new Responses(scopes, options.refusals ?? {});

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    (paths[route.path] ??= {})[route.method] = operationOf(route, version, scopes, responses);
  const schemas = Object.entries(catalog.finish()).map(([name, schema]) => [name, dialect(schema)] as const);

  return toPlainData({
    ...headOf(options, definitions),
    paths,
    components: {
      schemas: unlessEmpty(Object.fromEntries(schemas)),
      responses: unlessEmpty(responses.shared),
      securitySchemes: unlessEmpty(securitySchemesOf(definitions)),
    },
  });
}

function scopesOf(catalog: Catalog, version: Version, dialect: (schema: JsonSchema) => JsonSchema): Scopes {
  return (direction, hint) => ({
    direction,
    version,
    schemaOf(schema, medium, word = "") {
      const [use, name] = [{ direction, medium }, hint + pascalCase(word)];
      return schema === PROBLEM
        ? { $ref: catalog.componentOf(schema, use, name) }
        : dialect(catalog.schemaOf(schema, use, name));
    },
  });
}

function headOf(options: OpenApiOptions, definitions: readonly Definition[]): object {
  const {
    title,
    version,
    description,
    termsOfService,
    contact,
    license,
    servers,
    tags = [],
    externalDocs,
  } = options;
  const undescribed = new Set(definitions.flatMap((definition) => definition.tags));
  for (const { name } of tags) undescribed.delete(name);
  const old = options.openapi === "3.0";
  return {
    openapi: VERSIONS[options.openapi ?? "3.1"],
    info: {
      title,
      version,
      description,
      termsOfService,
      contact,
      license: old && license ? { ...license, identifier: undefined } : license,
    },
    externalDocs,
    servers: servers?.map((server) => (typeof server === "string" ? { url: server } : server)),
    tags: unlessEmpty([...tags, ...[...undescribed].sort(compareText).map((name) => ({ name }))]),
    ...Object.fromEntries(Object.entries(options).filter(([name]) => name.startsWith("x-"))),
  };
}
