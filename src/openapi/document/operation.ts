import { bodyOf, socketOf } from "../../endpoint/definition.js";
import { TapirError } from "../../endpoint/error.js";
import { pascalCase } from "../names.js";
import type { Version } from "../versions.js";
import { contentOf } from "./content.js";
import { parametersOf } from "./parameters.js";
import type { Responses } from "./responses.js";
import type { Route } from "./routes.js";
import { type Scopes, unlessEmpty } from "./scope.js";
import { securityOf } from "./security.js";

export function operationOf(
  { endpoint, path, operationId }: Route,
  version: Version,
  scopes: Scopes,
  responses: Responses,
): object {
  const { definition } = endpoint;
  const { tags, summary, description, deprecated, inputs, objective, extensions } = definition;
  checkExtensions(extensions, endpoint.show());
  const hint = pascalCase(operationId);
  const [body, socket] = [bodyOf(inputs), socketOf(definition)];
  const captureNames = path.match(/(?<=\{)[^}]+/g) ?? [];
  return {
    operationId,
    tags: unlessEmpty(tags),
    summary,
    description,
    deprecated: deprecated || undefined,
    ...securityOf(definition, version),
    parameters: unlessEmpty(parametersOf(definition, captureNames, scopes("request", hint))),
    requestBody: body && {
      required: body.required || undefined,
      content: contentOf(body, scopes("request", `${hint}Request`)),
    },
    responses: responses.of(definition, hint),
    "x-websocket": socket && {
      client: scopes("request", `${hint}Client`).schemaOf(socket.client, "json", "message"),
      server: scopes("response", `${hint}Server`).schemaOf(socket.server, "json", "message"),
    },
    "x-objective": unlessEmpty(objective),
    ...extensions,
  };
}

function checkExtensions(extensions: object, where: string): void {
  const stray = Object.keys(extensions).find((name) => !name.startsWith("x-"));
  if (stray === undefined) return;
  throw new TapirError("INVALID_OPTION", `${where} has the extension "${stray}". Start its name with "x-".`);
}
