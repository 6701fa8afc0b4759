import { compareDeprecation, compareUnread, type Flow, type LocalChange } from "./change.js";
import { compareRequestBodies } from "./content.js";
import type { Node } from "./node.js";
import { callbackOperations, type Operation, pairUp } from "./operations.js";
import { compareParameters, parametersOf } from "./parameters.js";
import { compareResponses } from "./responses.js";
import type { SchemaDiff } from "./schema/index.js";
import { compareSecurity } from "./security.js";
import { compareServers } from "./servers.js";

/** The flow is that of the request: "in" as a rule, and "out" for a webhook or callback, which the API sends. */
export function compareOperations(
  schemas: SchemaDiff,
  flow: Flow,
  before?: Operation,
  after?: Operation,
): LocalChange[] {
  const unread = compareUnread("the path", before?.node, after?.node);
  if (unread) return unread;
  if (!before || !after) {
    const fate = after ? "was added" : "was removed";
    return [
      { breaking: !after, message: `the operation ${fate}`, cause: `${(after ?? before)?.label} ${fate}` },
    ];
  }

  const parameters = ({ pathItem, node, captures }: Operation) =>
    parametersOf([...pathItem.children("parameters"), ...node.children("parameters")], captures);
  const body = ({ node }: Operation) => node.child("requestBody")?.resolve();
  return [
    ...(flow === "in" ? compareServers(before, after) : []),
    ...compareSecurity(flow, before, after),
    ...compareParameters(schemas, flow, parameters(before), parameters(after)),
    ...compareRequestBodies(schemas, "the request body", flow, body(before), body(after)),
    ...compareResponses(schemas, flow === "in" ? "out" : "in", before.node, after.node),
    ...compareWebSockets(schemas, before.node.child("x-websocket"), after.node.child("x-websocket")),
    ...(flow === "in" ? compareCallbacks(schemas, before, after) : []),
    ...compareDeprecation("the operation", before.node, after.node),
    ...compareIds(before.node.text("operationId"), after.node.text("operationId")),
  ];
}

function compareWebSockets(schemas: SchemaDiff, before?: Node, after?: Node): LocalChange[] {
  if (!before && !after) return [];
  if (!before || !after)
    return [{ breaking: true, message: `the operation is ${after ? "now" : "no longer"} a WebSocket` }];
  return [
    ...schemas.compare(
      "each message from the client",
      "in",
      before.optional("client"),
      after.optional("client"),
    ),
    ...schemas.compare(
      "each message from the server",
      "out",
      before.optional("server"),
      after.optional("server"),
    ),
  ];
}

function compareCallbacks(schemas: SchemaDiff, before: Operation, after: Operation): LocalChange[] {
  return pairUp(callbackOperations(before), callbackOperations(after)).flatMap(([was, is]) =>
    compareOperations(schemas, "out", was, is).map((change) => ({
      ...change,
      message: `in the callback ${(is ?? was)?.label}, ${change.message}`,
    })),
  );
}

function compareIds(before: string | undefined, after: string | undefined): LocalChange[] {
  if (before === undefined || before === after) return [];
  return [{ breaking: false, message: `the operationId changed from ${before} to ${after ?? "none"}` }];
}
