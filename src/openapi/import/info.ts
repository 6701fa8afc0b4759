import { type Binding, data } from "./code/code.js";
import type { Document } from "./source/document.js";
import type { Node } from "./source/node.js";

/** The export `info`, which `toOpenApi` and the commands take. With `tags`, only those are described. */
export function infoOf({ root, version }: Document, tags?: ReadonlySet<string>): Binding {
  const info = root.get("info")?.resolved();
  const described = root
    .list("tags")
    .filter((tag) => tag.text("name") && (tags?.has(tag.text("name") ?? "") ?? true));
  const value = {
    title: info?.text("title") ?? "API",
    version: info?.text("version") ?? "0.0.0",
    openapi: version === "3.2" ? version : undefined,
    ...textsOf(info, "description", "termsOfService"),
    contact: info?.get("contact") && textsOf(info.get("contact"), "name", "url", "email"),
    license: info?.get("license")?.text("name")
      ? textsOf(info.get("license"), "name", "url", "identifier")
      : undefined,
    externalDocs: linkOf(root),
    servers: orNothing(version === "2.0" ? swaggerServersOf(root) : root.list("servers").flatMap(serverOf)),
    tags: orNothing(
      described.map((tag) => ({ ...textsOf(tag, "name", "description"), externalDocs: linkOf(tag) })),
    ),
  };
  return { name: "info", section: "api", declared: "always", code: data(value) };
}

const orNothing = <T>(items: T[]) => (items.length > 0 ? items : undefined);

const textsOf = (node: Node | undefined, ...keys: string[]) =>
  Object.fromEntries(keys.map((key) => [key, node?.text(key)?.trim() || undefined]));

const linkOf = (owner: Node) =>
  owner.get("externalDocs")?.text("url")
    ? textsOf(owner.get("externalDocs"), "url", "description")
    : undefined;

function serverOf(node: Node): unknown[] {
  const { url, description } = textsOf(node, "url", "description");
  const variables = node.entries("variables").map(([name, variable]) => [
    name,
    {
      default: variable.text("default") ?? "",
      enum: orNothing(variable.list("enum").map(({ value }) => String(value))),
      ...textsOf(variable, "description"),
    },
  ]);
  if (!url) return [];
  return [
    description || variables[0]
      ? { url, description, variables: variables[0] && Object.fromEntries(variables) }
      : url,
  ];
}

function swaggerServersOf(root: Node): string[] {
  const [host, path = ""] = [root.text("host"), root.text("basePath")];
  if (!host) return path ? [path] : [];
  return (orNothing(root.texts("schemes")) ?? ["https"]).map((scheme) => `${scheme}://${host}${path}`);
}
