import { compareUnread, type Flow, type LocalChange, senderFirst } from "./change.js";
import type { Node } from "./node.js";
import type { Operation } from "./operations.js";

interface Credential {
  /** What is sent, in words. The scheme's name in the document is no part of it. */
  readonly kind: string;
  /** The ways to get an OAuth token. */
  readonly flows: string[];
  readonly scopes: string[];
  readonly scheme: Node | undefined;
}

/** Any one of these lists of credentials will do. */
type Requirement = Credential[][];

export function compareSecurity(flow: Flow, oldOperation: Operation, newOperation: Operation): LocalChange[] {
  const [before, after] = [
    requirementOf(oldOperation, newOperation.root),
    requirementOf(newOperation, oldOperation.root),
  ];
  const [sent, accepted] = senderFirst(flow, before, after);
  const breaking = !satisfies(sent, accepted);
  if (!breaking && satisfies(accepted, sent)) {
    return after.flat().flatMap(({ scheme }) => compareUnread("a security scheme", scheme, scheme) ?? []);
  }
  const withFlows = describe(before, false) === describe(after, false);
  const message = `the credentials needed changed from ${describe(before, withFlows)} to ${describe(after, withFlows)}`;
  return [{ breaking, message }];
}

const schemeIn = (root: Node, name: string) =>
  root.child("components")?.child("securitySchemes")?.child(name)?.resolve();

/** A scheme that is used and not defined is what the other version calls by that name, or else only a name. */
function requirementOf({ node, root }: Operation, otherRoot: Node): Requirement {
  const alternatives = (node.has("security") ? node : root).children("security");
  if (alternatives.length === 0) return [[]];
  return alternatives.map((alternative) =>
    alternative.keys().map((name) => {
      const [scheme, scopes] = [schemeIn(root, name) ?? schemeIn(otherRoot, name), alternative.texts(name)];
      return scheme
        ? { kind: kindOf(scheme), flows: flowsOf(scheme), scopes, scheme }
        : { kind: `the undefined scheme "${name}"`, flows: [], scopes, scheme };
    }),
  );
}

function kindOf(scheme: Node): string {
  if (scheme.has("$ref")) return `the scheme at ${scheme.text("$ref")} (outside the document, never read)`;
  const type = scheme.requiredText("type");
  switch (type) {
    case "http":
      return `${scheme.requiredText("scheme").toLowerCase()} authorization`;
    case "apiKey": {
      const [location, name] = [scheme.requiredText("in"), scheme.requiredText("name")];
      return `an API key in the ${location === "query" ? "query parameter" : location} ${location === "header" ? name.toLowerCase() : name}`;
    }
    case "openIdConnect":
      return `an OpenID Connect token from ${scheme.requiredText("openIdConnectUrl")}`;
    case "oauth2":
      return "an OAuth 2 token";
    default:
      return type;
  }
}

function flowsOf(scheme: Node): string[] {
  return scheme.entries("flows", /^x-/).map(([name, flow]) => {
    const urls = [flow.text("authorizationUrl"), flow.text("tokenUrl")].filter((url) => url !== undefined);
    return `the ${name} flow at ${urls.join(" and ")}`;
  });
}

/** Whether whoever meets one requirement, in whichever way, meets the other. */
function satisfies(held: Requirement, needed: Requirement): boolean {
  return held.every((credentials) =>
    needed.some((alternative) => alternative.every((need) => credentials.some((own) => serves(own, need)))),
  );
}

function serves(own: Credential, need: Credential): boolean {
  return (
    own.kind === need.kind &&
    own.flows.every((flow) => need.flows.includes(flow)) &&
    need.scopes.every((scope) => own.scopes.includes(scope))
  );
}

function describe(requirement: Requirement, withFlows: boolean): string {
  const one = ({ kind, flows, scopes }: Credential) =>
    kind +
    (withFlows && flows.length > 0 ? ` from ${flows.join(" or ")}` : "") +
    (scopes.length > 0 ? ` (scopes ${scopes.join(", ")})` : "");
  return requirement.map((credentials) => credentials.map(one).join(" and ") || "none").join(" or ");
}
