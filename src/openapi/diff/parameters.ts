import {
  compareDeprecation,
  comparePresence,
  compareUnread,
  type Flow,
  keysOfBoth,
  type LocalChange,
  presenceOf,
  senderFirst,
} from "./change.js";
import { contentOf } from "./media-types.js";
import type { Node } from "./node.js";
import { notEmpty } from "./schema/comparison.js";
import type { SchemaDiff } from "./schema/index.js";
import { compareStyles, describeStyle } from "./styles.js";

const allowances = {
  allowEmptyValue: "an empty value",
  allowReserved: "reserved characters",
  "x-multi-segment": "slashes",
};

interface Parameter {
  readonly subject: string;
  readonly location: string;
  readonly node: Node;
}

/** Parameters by what identifies them on the wire. */
export type Parameters = ReadonlyMap<string, Parameter>;

/** A capture is known by its place in the path. Of two parameters that are the same one, the later holds. */
export function parametersOf(nodes: Node[], captures: string[]): Parameters {
  const entries = nodes.map((reference): [string, Parameter] => {
    const node = reference.resolve();
    const unread = node.text("$ref");
    if (unread !== undefined) return [unread, { subject: "a parameter", location: "", node }];
    const [location, name] = [node.requiredText("in"), node.requiredText("name")];
    const subject = `the ${location === "header" || location === "cookie" ? location : `${location} parameter`} ${name}`;
    const place = location === "path" && captures.includes(name) ? captures.indexOf(name) : name;
    return [`${location} ${location === "header" ? name.toLowerCase() : place}`, { subject, location, node }];
  });
  return new Map(entries);
}

export function headersOf(response: Node, owner: string): Parameters {
  const entries = response
    .entries("headers", /^content-type$/i)
    .map(([name, node]): [string, Parameter] => [
      name.toLowerCase(),
      { subject: `the header ${name} of ${owner}`, location: "header", node: node.resolve() },
    ]);
  return new Map(entries);
}

/** OpenAPI has one header for all the cookies of a response, so `toOpenApi` describes each in an extension. */
export function cookiesOf(headers: Parameters, owner: string): Parameters {
  const cookies = headers.get("set-cookie")?.node.entries("x-cookies") ?? [];
  return new Map(
    cookies.map(([name, node]) => [
      name,
      { subject: `the cookie ${name} of ${owner}`, location: "cookie", node: node.resolve() },
    ]),
  );
}

export function compareParameters(
  schemas: SchemaDiff,
  flow: Flow,
  before: Parameters,
  after: Parameters,
): LocalChange[] {
  return keysOfBoth(before, after).flatMap((key) => {
    const [was, is] = [before.get(key), after.get(key)];
    const subject = (is ?? was)?.subject ?? key;
    const unread = compareUnread(subject, was?.node, is?.node);
    if (unread) return unread;
    // A capture is always there, whatever the document says of it.
    const presence = key.startsWith("path ")
      ? []
      : comparePresence(subject, flow, presenceOf(was?.node), presenceOf(is?.node));
    return was && is ? [...presence, ...compareParameter(schemas, flow, was, is)] : presence;
  });
}

function compareParameter(
  schemas: SchemaDiff,
  flow: Flow,
  before: Parameter,
  after: Parameter,
): LocalChange[] {
  const { subject } = after;
  const hasMembers = [before, after].every((parameter) => dependsOnStyle(schemas, parameter));
  const read = [before, after].some(({ node }) => node.has("x-segments-schema")) ? segmentsOf : schemaOf;
  const spelling = [before, after].some(({ node }) => node.has("content")) ? "json" : "text";
  const isAlwaysShown =
    spelling === "text" &&
    [before, after].every(({ node, location }) => node.flag("required") && location !== "path");
  const schemaIn = (parameter: Parameter) => (isAlwaysShown ? notEmpty(read(parameter)) : read(parameter));
  return [
    ...schemas.compare(subject, flow, schemaIn(before), schemaIn(after), spelling),
    ...compareStyles(subject, writtenAs(before, hasMembers), writtenAs(after, hasMembers)),
    ...compareAllowances(subject, flow, before.node, after.node),
    ...compareDeprecation(subject, before.node, after.node),
  ];
}

function compareAllowances(subject: string, flow: Flow, before: Node, after: Node): LocalChange[] {
  const changed = Object.entries(allowances).filter(([key]) => before.flag(key) !== after.flag(key));
  return changed.map(([key, what]) => ({
    breaking: senderFirst(flow, before, after)[0].flag(key),
    message: `${subject} ${after.flag(key) ? "now" : "no longer"} allows ${what}`,
  }));
}

function schemaOf({ node }: Parameter): Node[] {
  return [node, ...contentOf(node).values()].flatMap((owner) => owner.optional("schema"));
}

/** A capture as a list of segments, so that a plain one can be compared with a `{*rest}`. */
function segmentsOf({ node }: Parameter): Node[] {
  if (node.has("x-segments-schema")) return node.optional("x-segments-schema");
  const maxItems = node.flag("x-multi-segment") ? undefined : 1;
  return [node.source.nodeOf({ type: "array", items: node.fields.schema, minItems: 1, maxItems })];
}

function usualStyle({ location }: Parameter): string {
  return location === "query" || location === "cookie" ? "form" : "simple";
}

/** Scalars are written alike whether exploded or not, and so are arrays in the simple style. */
function dependsOnStyle(schemas: SchemaDiff, parameter: Parameter): boolean {
  const isSimple = (parameter.node.text("style") ?? usualStyle(parameter)) === "simple";
  return schemas
    .setsOf(schemaOf(parameter))
    .some(({ type }) => type === "object" || (type === "array" && !isSimple));
}

function writtenAs(parameter: Parameter, hasMembers: boolean): string {
  const [mediaType] = contentOf(parameter.node).keys();
  return mediaType ?? describeStyle(parameter.node, usualStyle(parameter), hasMembers);
}
