import { KEYWORDS } from "../schema/keywords.js";
import type { Fields, Node } from "../source/node.js";
import {
  type Operation,
  type Parameter,
  parameterNodesOf,
  type RequestBody,
  type Route,
  responseNodesOf,
} from "./operation.js";

export function readSwagger2(route: Route, root: Node): Operation {
  const mediaTypes = (key: string) => (route.node.get(key) ? route.node : root).texts(key);
  const produces = orJson(mediaTypes("produces"));
  const all = parameterNodesOf(route).map((each) => parameterOf(each.node, each.name, each.in));
  const body = all.find((each) => each.in === "body")?.node;
  const fields = all.filter((each) => each.in === "formData");
  return {
    parameters: all.filter((each) => each.in !== "body" && (body || each.in !== "formData")),
    body: body ? bodyOf(body, mediaTypes("consumes")) : formOf(route.node, fields, mediaTypes("consumes")),
    responses: responseNodesOf(route).map(([status, node]) => {
      const schema = node.get("schema");
      const examplesFor = (mediaType: string) => [node.get("examples")?.get(mediaType) ?? []].flat();
      return {
        node,
        status,
        headers: node
          .entries("headers")
          .map(([name, header]) => parameterOf(header.resolved(), name, "header")),
        media: (schema ? produces : []).map((mediaType) => ({
          node,
          mediaType,
          schema,
          examples: examplesFor(mediaType).map((example) => ["example", example] as const),
        })),
      };
    }),
  };
}

const orJson = (mediaTypes: string[]) => (mediaTypes.length > 0 ? mediaTypes : ["application/json"]);

const STYLES = new Map([
  ["ssv", "spaceDelimited"],
  ["pipes", "pipeDelimited"],
  ["tsv", "tabDelimited"],
]);

/** A parameter's own members are its schema. */
function parameterOf(node: Node, name: string, place: string): Parameter {
  const isKeyword = (key: string) => (KEYWORDS.has(key) && key !== "required") || key === "default";
  const keywords = node.entries().flatMap(([key, { value }]) => (isKeyword(key) ? [[key, value]] : []));
  const format = node.raw("type") === "array" ? (node.text("collectionFormat") ?? "csv") : undefined;
  return {
    node,
    name,
    in: place,
    required: node.flag("required"),
    schema: node.get("schema") ?? node.with(Object.fromEntries(keywords)),
    style: STYLES.get(format ?? ""),
    explode: format === undefined ? undefined : format === "multi",
  };
}

const bodyOf = (node: Node, consumes: string[]): RequestBody => ({
  node,
  required: node.flag("required"),
  media: orJson(consumes).map((mediaType) => ({ node, mediaType, schema: node.get("schema"), examples: [] })),
});

function formOf(node: Node, fields: readonly Parameter[], consumes: string[]): RequestBody | undefined {
  if (fields.length === 0) return undefined;
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  const properties = fields.map((field) => [
    field.name,
    { ...(field.schema?.value as Fields), description: field.node.text("description") },
  ]);
  const schema = node.with({ type: "object", properties: Object.fromEntries(properties), required });
  const hasFile = fields.some((field) => field.node.raw("type") === "file");
  const declared = consumes.filter(
    (type) => /^multipart\/form-data/i.test(type) || (!hasFile && /urlencoded/i.test(type)),
  );
  const mediaTypes =
    declared.length > 0 ? declared : [hasFile ? "multipart/form-data" : "application/x-www-form-urlencoded"];
  const joined = fields
    .filter(({ explode }) => explode === false)
    .map(({ name }) => [name, { explode: false }]);
  const media = node.with({ encoding: Object.fromEntries(joined) });
  return {
    node,
    required: required.length > 0,
    media: mediaTypes.map((mediaType) => ({ node: media, mediaType, schema, examples: [] })),
  };
}
