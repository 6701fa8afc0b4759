import { type Code, data, library, options, zod } from "../code/code.js";
import { isFields, type Node } from "../source/node.js";

/** A security scheme that the library can carry. */
export interface Credential {
  readonly code: Code;
  /** Where it travels, such as "header authorization". */
  readonly place: string;
}

export const placeOf = (where: string, name: string): string =>
  `${where} ${where === "header" ? name.toLowerCase() : name}`;

const AUTHORIZATION = placeOf("header", "Authorization");
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function credentialOf(node: Node): Credential | undefined {
  const description = node.text("description")?.trim() || undefined;
  const words = options({ description });
  const inHeader = (code: Code) => ({ code, place: AUTHORIZATION });
  const [name = "", where = "", url] = [node.text("name"), node.text("in"), node.text("openIdConnectUrl")];
  const type = node.text("type");
  const scheme = type === "basic" ? type : type === "http" ? (node.text("scheme") ?? "") : "";
  if (/^basic$/i.test(scheme)) return inHeader(library("auth.basic", words));
  if (/^bearer$/i.test(scheme))
    return inHeader(library("auth.bearer", options({ format: node.text("bearerFormat"), description })));
  if (TOKEN.test(scheme)) return inHeader(library("auth.scheme", scheme, words));
  if (type === "openIdConnect" && url) return inHeader(library("auth.openIdConnect", url, words));
  if (type === "oauth2")
    return inHeader(library("auth.oauth2", options({ flows: data(flowsOf(node)), description })));
  const isNamed =
    where === "query" ? name !== "" : (where === "header" || where === "cookie") && TOKEN.test(name);
  if (type !== "apiKey" || !isNamed) return undefined;
  return {
    code: library("auth.apiKey", library(where, name, zod("string")), words),
    place: placeOf(where, name),
  };
}

/** Each flow, with its name in Swagger 2.0 and the URLs that it needs. */
const FLOWS = [
  ["authorizationCode", "accessCode", ["authorizationUrl", "tokenUrl"]],
  ["clientCredentials", "application", ["tokenUrl"]],
  ["implicit", "implicit", ["authorizationUrl"]],
  ["password", "password", ["tokenUrl"]],
] as const;

function flowsOf(scheme: Node): object {
  const flows = FLOWS.flatMap(([name, oldName, needed]) => {
    const flow = scheme.raw("flow") === oldName ? scheme : scheme.get("flows")?.get(name);
    if (!flow || !needed.every((key) => flow.text(key))) return [];
    const urls = [...needed, "refreshUrl"].map((key) => [key, flow.text(key)]);
    const scopes = (isFields(flow.raw("scopes")) ? flow.entries("scopes") : []).map(([scope, { value }]) => [
      scope,
      typeof value === "string" ? value : "",
    ]);
    return [[name, { ...Object.fromEntries(urls), scopes: Object.fromEntries(scopes) }]];
  });
  return Object.fromEntries(flows);
}
