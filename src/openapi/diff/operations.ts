import type { Node } from "./node.js";

const methods = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];
const capture = /\{([^}]*)\}/g;

export interface Operation {
  /** "GET /books/{id}" */
  readonly label: string;
  /** The label without the names of the captures. */
  readonly route: string;
  readonly captures: string[];
  /** For a path item in another document, the `$ref` to it. */
  readonly node: Node;
  readonly pathItem: Node;
  readonly root: Node;
}

export function pathOperations(root: Node): Operation[] {
  return root
    .entries("paths", /^x-/)
    .flatMap(([path, item]) => operationsAt(root, path, item, path.replace(capture, "{}")));
}

export function webhookOperations(root: Node): Operation[] {
  return root.entries("webhooks").flatMap(([name, item]) => operationsAt(root, `webhook ${name}`, item));
}

/** A callback is known by the expression that gives its URL. Its name is only for the document. */
export function callbackOperations({ node, root }: Operation): Operation[] {
  return node.entries("callbacks").flatMap(([name, reference]) => {
    const callback = reference.resolve();
    if (callback.has("$ref")) return operationsAt(root, name, callback);
    const urls = callback.keys().filter((key) => !key.startsWith("x-"));
    return urls.flatMap((url) => callback.optional(url).flatMap((item) => operationsAt(root, url, item)));
  });
}

function operationsAt(root: Node, path: string, item: Node, route = path): Operation[] {
  const target = item.resolve();
  // A path item may have fields of its own beside its $ref.
  const { $ref: _, ...own } = item.fields;
  const pathItem = target === item ? item : root.source.nodeOf({ ...target.fields, ...own });
  const shared = { captures: Array.from(path.matchAll(capture), ([, name]) => name ?? ""), pathItem, root };
  const operations = methods.flatMap((method) => {
    const verb = method.toUpperCase();
    return pathItem
      .optional(method)
      .map((node) => ({ ...shared, label: `${verb} ${path}`, route: `${verb} ${route}`, node }));
  });
  return target.has("$ref") ? [...operations, { ...shared, label: path, route, node: target }] : operations;
}

/** Each operation with its other version, if it has one: the old ones in order, and then those added. */
export function pairUp(
  before: Operation[],
  after: Operation[],
): [Operation | undefined, Operation | undefined][] {
  const byLabel = new Map(after.map((operation) => [operation.label, operation]));
  const oldLabels = new Set(before.map(({ label }) => label));
  const renamed = new Map(
    after.filter(({ label }) => !oldLabels.has(label)).map((operation) => [operation.route, operation]),
  );
  const partners = before.map(({ label, route }) => byLabel.get(label) ?? renamed.get(route));
  const paired = new Set(partners);
  return [
    ...before.map((operation, index): [Operation, Operation | undefined] => [operation, partners[index]]),
    ...after
      .filter((operation) => !paired.has(operation))
      .map((operation): [undefined, Operation] => [undefined, operation]),
  ];
}
