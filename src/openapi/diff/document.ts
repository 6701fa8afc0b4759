import { TapirError } from "../../endpoint/error.js";
import { asFields, type Fields, isFields, Node, type Source } from "./node.js";
import { type Outline, outline, placesIn, pointerTo } from "./outline.js";

/** The root of an OpenAPI 3 document whose own `$ref`s all lead somewhere. Errors start with its name. */
export function openDocument(value: unknown, name: string): Node {
  if (!isFields(value)) throw invalid(name, "it is not an OpenAPI document, which is an object");
  checkVersion(value, name);
  const document = new Document(value, name);
  document.checkReferences();
  const root = document.nodeOf(value);
  if (!(root.child("paths") ?? root.child("webhooks") ?? root.child("components"))) {
    throw invalid(name, 'it has no "paths"');
  }
  return root;
}

function invalid(name: string, cause: string): TapirError {
  return new TapirError("INVALID_DOCUMENT", `${name}: ${cause}`.replace(/[\r\n]+/g, " "));
}

function checkVersion({ openapi, swagger }: Fields, name: string): void {
  if (typeof openapi === "string" && /^3\.\d/.test(openapi)) return;
  if (swagger !== undefined) throw invalid(name, "it is Swagger 2; convert it to OpenAPI 3");
  if (openapi === undefined) throw invalid(name, 'it is not an OpenAPI document: it has no "openapi" field');
  throw invalid(name, `"openapi" must be a string such as "3.1.0", but is ${JSON.stringify(openapi)}`);
}

class Document implements Source {
  readonly isVersion30: boolean;
  readonly #root: Fields;
  readonly #name: string;
  readonly #outline: Outline;
  readonly #nodes = new Map<Fields, Node>();
  readonly #targets = new Map<string, Node>();
  #places: Map<object, string> | undefined;

  constructor(root: Fields, name: string) {
    this.isVersion30 = String(root.openapi).startsWith("3.0");
    this.#root = root;
    this.#name = name;
    this.#outline = outline(root);
  }

  nodeOf(fields: Fields): Node {
    const known = this.#nodes.get(fields);
    if (known) return known;
    const node = new Node(this, fields);
    this.#nodes.set(fields, node);
    return node;
  }

  lookUp(reference: string, from: Node): Node | undefined {
    if (!reference.startsWith("#")) return undefined;
    const known = this.#targets.get(reference);
    if (known) return known;
    const fields = asFields(this.#find(unescaped(reference.slice(1))));
    if (!fields) throw this.broken(from, `refers to ${reference}, which does not exist`);
    const target = this.nodeOf(fields);
    this.#targets.set(reference, target);
    return target;
  }

  placeOf({ fields }: Node): string | undefined {
    return (this.#places ??= placesIn(this.#root)).get(fields);
  }

  broken(node: Node, cause: string, key?: string): TapirError {
    const pointer = pointerTo(this.#root, node.fields);
    return invalid(this.#name, `${key === undefined ? pointer : `${pointer}/${key}`} ${cause}`);
  }

  checkReferences(): void {
    const sound = new Set<Node>();
    for (const fields of this.#outline.referrers) {
      const first = new Node(this, fields).target();
      if (!first || sound.has(first)) continue;
      const chain = new Set<Node>();
      for (let node: Node | undefined = first; node && !sound.has(node); node = node.target()) {
        if (chain.has(node)) throw this.broken(node, "is a $ref that leads back to itself");
        chain.add(node);
      }
      for (const node of chain) sound.add(node);
    }
  }

  #find(fragment: string): unknown {
    if (!fragment.startsWith("/")) return this.#outline.anchors.get(fragment);
    let value: unknown = this.#root;
    for (const segment of fragment.split("/").slice(1)) {
      // RFC 6901, section 4
      const key = segment.replaceAll("~1", "/").replaceAll("~0", "~");
      if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
      value = Reflect.get(value, key);
    }
    return value;
  }
}

function unescaped(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    // Documents written by hand leave a "%" in a name as it is.
    return fragment;
  }
}
