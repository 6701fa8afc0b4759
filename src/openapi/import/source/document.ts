import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { TapirError } from "../../../endpoint/error.js";
import { readData } from "../../read-data.js";
import { isFields, Node, type Source } from "./node.js";

export interface Document {
  readonly root: Node;
  readonly version: "2.0" | "3.0" | "3.1" | "3.2";
}

/** Opens a document. Each other file is read when a `$ref` first leads to it. */
export function openDocument(path: string): Document {
  const { root } = new File(path, path, new Map());
  const invalid = (cause: string) => new TapirError("INVALID_DOCUMENT", `${path}: ${cause}`);
  const given = root.text("openapi") ?? root.text("swagger");
  if (given === undefined)
    throw invalid('it is not an OpenAPI document: it has no "openapi" or "swagger" field');
  // Without quotes, YAML reads 2.0 as the number 2.
  const version = (["2.0", "3.0", "3.1", "3.2"] as const).find((each) =>
    `${given}.0.`.startsWith(`${each}.`),
  );
  if (!version)
    throw invalid(`its version is "${given}". The versions that can be read are 2.0, 3.0, 3.1 and 3.2`);
  if (!["paths", "webhooks", "components", "definitions"].some((key) => root.get(key)))
    throw invalid('it has no "paths"');
  return { root, version };
}

/** Follows every `$ref` under a node, for the parts of a document that nothing else may read. */
export function checkReferences(start: Node): void {
  const found = new Set([start]);
  for (const node of found) {
    node.resolved();
    for (const [key, value] of Object.entries(node.value ?? {})) {
      const isData = /^(x-|(examples?|default|enum|const)$)/.test(key);
      if (typeof value === "object" && value !== null && !isData) found.add(node.child(key, value));
    }
  }
}

class File implements Source {
  readonly path: string;
  readonly label: string;
  readonly nodes = new Map<object, Node>();
  readonly root: Node;
  readonly #main: string;
  readonly #files: Map<string, File>;
  readonly #targets = new Map<string, Node>();
  #anchors: Map<string, Node> | undefined;

  constructor(path: string, main: string, files: Map<string, File>) {
    this.path = path;
    this.label = path === main ? "" : relative(dirname(main), path).replaceAll("\\", "/");
    this.root = new Node(readData(path), this);
    this.#main = main;
    this.#files = files.set(resolve(path), this);
  }

  follow(reference: string, from: Node): Node {
    const target = this.#targets.get(reference) ?? this.#find(reference, from);
    if (!target) throw from.broken(`refers to ${reference}, which does not exist`);
    this.#targets.set(reference, target);
    target.referred = true;
    return target;
  }

  #find(reference: string, from: Node): Node | undefined {
    const [address = "", ...rest] = reference.split("#");
    const fragment = unescaped(rest.join("#"));
    if (address === "") return this.#at(this.root, fragment) ?? this.#at(resourceOf(from), fragment);
    const isUrl = /^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(unescaped(address));
    const file = isUrl ? undefined : this.#open(unescaped(address));
    if (file) return file.#at(file.root, fragment);
    const identified = this.#named(address);
    if (!identified && isUrl)
      throw from.broken(
        `refers to ${reference}. A URL is never fetched: download the file, and refer to it by its path`,
      );
    return this.#at(identified, fragment);
  }

  #open(address: string): File | undefined {
    const path = address.startsWith("/") ? address : join(dirname(this.path), address);
    const known = this.#files.get(resolve(path));
    if (known) return known;
    // A device or a pipe might never end.
    const isFile = !path.includes("\0") && statSync(path, { throwIfNoEntry: false })?.isFile();
    return isFile ? new File(path, this.#main, this.#files) : undefined;
  }

  #at(start: Node | undefined, fragment: string): Node | undefined {
    if (fragment !== "" && !fragment.startsWith("/")) return this.#named(`#${fragment}`);
    // RFC 6901, section 4
    const keys = fragment.split("/").map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    return keys.slice(1).reduce((node, key) => node?.get(key), start);
  }

  /** The schema with this `$id`, or with this anchor after a "#". */
  #named(name: string): Node | undefined {
    if (this.#anchors) return this.#anchors.get(name);
    this.#anchors = new Map();
    const found = new Set([this.root]);
    for (const node of found) {
      const [id, anchor] = [
        node.text("$id") ?? node.text("$self"),
        node.text("$anchor") ?? node.text("$dynamicAnchor"),
      ];
      if (id) this.#anchors.set(id, node);
      if (anchor) this.#anchors.set(`#${anchor}`, node);
      for (const [key, value] of Object.entries(node.value ?? {}))
        if (isFields(value) || Array.isArray(value)) found.add(node.child(key, value));
    }
    return this.#anchors.get(name);
  }
}

/** Inside a schema with an `$id`, a pointer starts from that schema. */
const resourceOf = (node: Node | undefined): Node | undefined =>
  !node || node.text("$id") ? node : resourceOf(node.parent);

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // Documents written by hand leave a "%" in a name as it is.
    return text;
  }
}
