import type { Node } from "../source/node.js";
import {
  type Media,
  type Operation,
  type Parameter,
  parameterNodesOf,
  type Route,
  responseNodesOf,
} from "./operation.js";

export function readOpenApi3(route: Route): Operation {
  const body = route.node.get("requestBody")?.resolved();
  return {
    parameters: parameterNodesOf(route).map((each) => parameterOf(each.node, each.name, each.in)),
    body: body && { node: body, required: body.flag("required"), media: mediaOf(body) },
    responses: responseNodesOf(route).map(([status, node]) => ({
      node,
      status,
      headers: node
        .entries("headers")
        .map(([name, header]) => parameterOf(header.resolved(), name, "header")),
      media: mediaOf(node),
    })),
  };
}

const parameterOf = (node: Node, name: string, place: string): Parameter => ({
  node,
  name,
  in: place,
  required: node.flag("required"),
  schema: node.get("schema"),
  style: node.text("style"),
  explode: node.get("explode") && node.flag("explode"),
});

const mediaOf = (owner: Node): Media[] =>
  owner.entries("content").map(([mediaType, given]) => {
    const node = given.resolved();
    return { node, mediaType, schema: node.get("schema"), examples: examplesOf(node) };
  });

export function examplesOf(owner: Node): Media["examples"] {
  const named = Array.isArray(owner.raw("examples")) ? [] : owner.entries("examples");
  const values = named.map(
    ([name, given]) => [name, given.resolved().get("dataValue") ?? given.resolved().get("value")] as const,
  );
  return [["example", owner.get("example")] as const, ...values].flatMap(([name, value]) =>
    value ? [[name, value] as const] : [],
  );
}
