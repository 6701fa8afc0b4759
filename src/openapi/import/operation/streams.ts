import { assumed } from "../note.js";
import type { Schemas } from "../schema/schemas.js";
import { childrenOf, peersOf, type Shape, typeOf } from "../schema/shape.js";
import type { Node } from "../source/node.js";
import type { Draft, Media } from "./operation.js";

/** The schema of each line or of each event's data, if the document says that these are JSON. */
export function itemOf(
  { node, schema }: Media,
  events: boolean,
  schemas: Schemas,
  hint: string,
): Shape | undefined {
  const stated = node.get("itemSchema");
  const item =
    node.get("x-item-schema") ?? (events ? dataOptionsOf(stated).map(jsonIn).find(Boolean) : stated);
  if (item) return schemas.shapeOf([item], hint);
  if (stated || !schema) return undefined;
  // Before OpenAPI 3.2, `schema` is that of one item, or of a list of them, or of the text.
  const shape = schemas.shapeOf([schema], hint);
  const type = typeOf(shape);
  const each = type.kind === "array" ? type.items : shape;
  return each && !["string", "unknown"].includes(typeOf(each).kind) ? each : undefined;
}

/** OpenAPI 3.2 describes a whole event, whose `data` is text. */
function dataOptionsOf(event: Node | undefined): Node[] {
  const data = event?.resolved().get("properties")?.get("data")?.resolved();
  return data ? [data, ...data.list("anyOf"), ...data.list("oneOf")].map((each) => each.resolved()) : [];
}

const jsonIn = (data: Node) =>
  data.get("contentSchema") ?? (data.raw("type") === "object" ? data : undefined);

const USUAL_DONE = "[DONE]";

/** The plain text that ends an event stream. `told` are the operation's texts and the request's schemas. */
export function doneOf(
  { node }: Media,
  told: readonly (string | Shape)[],
  { notes }: Draft,
): string | undefined {
  const stated =
    node.text("x-done") ??
    node.text("x-speakeasy-sse-sentinel") ??
    dataOptionsOf(node.get("itemSchema"))
      .map((data) => data.text("const"))
      .find(Boolean);
  if (stated !== undefined) return /^[^\r\n]+$/.test(stated) ? stated : undefined;
  const texts = told.flatMap((each) => (typeof each === "string" ? each : descriptionsIn(each, 2)));
  if (!texts.some((text) => text.includes(`data: ${USUAL_DONE}`))) return undefined;
  notes.push(
    assumed(node, `the stream ends with "data: ${USUAL_DONE}", as a description of the request says`),
  );
  return USUAL_DONE;
}

function descriptionsIn(shape: Shape, depth: number): string[] {
  const peers = peersOf(shape);
  const inner =
    peers.length > 0
      ? peers.map((peer) => descriptionsIn(peer, depth))
      : depth > 0
        ? childrenOf(shape).map((child) => descriptionsIn(child, depth - 1))
        : [];
  return [shape.about.description ?? "", ...inner.flat()];
}
