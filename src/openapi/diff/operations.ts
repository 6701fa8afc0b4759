import type { Node } from "./node.js";
import { type Address, serversOf, withoutHost } from "./servers.js";

const methods = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];
const capture = /\{([^}]*)\}/g;

export interface Operation extends Address {
  /** "GET /books/{id}" */
  readonly label: string;
  /** Empty for a path item in another document. */
  readonly verb: string;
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
  const captures = Array.from(path.matchAll(capture), ([, name]) => name ?? "");
  const operationOf = (verb: string, node: Node): Operation => {
    const servers = serversOf([node, pathItem, root]);
    return { label: `${verb} ${path}`.trimStart(), verb, route, servers, captures, node, pathItem, root };
  };
  const operations = [
    ...methods.flatMap((method) =>
      pathItem.optional(method).map((node) => operationOf(method.toUpperCase(), node)),
    ),
    ...pathItem.entries("additionalOperations").map(([verb, node]) => operationOf(verb, node)),
  ];
  return target.has("$ref") ? [...operations, operationOf("", target)] : operations;
}

const addressesOf = ({ verb, servers, route }: Operation) =>
  servers.map((server) => `${verb} ${withoutHost(server)}${route}`);

/** What two versions of an operation have in common, the surest sign first. */
const signs: readonly ((operation: Operation) => string[])[] = [
  (operation) => addressesOf(operation).map((address) => `${address} ${operation.label}`),
  addressesOf,
  ({ label }) => [label],
  ({ verb, route }) => [`${verb} ${route}`],
];

/** Each operation with its other version, if it has one: the old ones in order, and then those added. */
export function pairUp(
  before: Operation[],
  after: Operation[],
): [Operation | undefined, Operation | undefined][] {
  const partners = new Map<Operation, Operation>();
  const unpaired = new Set(after);
  for (const signsOf of signs) {
    const bySign = new Map([...unpaired].flatMap((is) => signsOf(is).map((sign) => [sign, is] as const)));
    for (const was of before.filter((operation) => !partners.has(operation))) {
      const is = signsOf(was)
        .map((sign) => bySign.get(sign))
        .find((found) => found && unpaired.has(found));
      if (is && unpaired.delete(is)) partners.set(was, is);
    }
  }
  return [
    ...before.map((operation): [Operation, Operation | undefined] => [operation, partners.get(operation)]),
    ...[...unpaired].map((operation): [undefined, Operation] => [undefined, operation]),
  ];
}
