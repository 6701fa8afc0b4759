import type { Note } from "../note.js";
import type { Node } from "../source/node.js";

// An operation in the same terms for every version of OpenAPI, with its `$ref`s followed.

export interface Route {
  readonly node: Node;
  readonly pathItem: Node;
  /** In lower case. */
  readonly method: string;
  readonly path: string;
  /** Its key in the `api` record. */
  readonly key: string;
  /** Its `operationId`, made unique. */
  readonly name: string | undefined;
}

export interface Parameter {
  readonly node: Node;
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  /** Undefined if it is given as `content`, or not at all. */
  readonly schema: Node | undefined;
  readonly style: string | undefined;
  readonly explode: boolean | undefined;
}

export interface Media {
  readonly node: Node;
  readonly mediaType: string;
  readonly schema: Node | undefined;
  readonly examples: readonly (readonly [name: string, value: Node])[];
}

export interface RequestBody {
  readonly node: Node;
  readonly required: boolean;
  readonly media: readonly Media[];
}

export interface Response {
  readonly node: Node;
  readonly status: string;
  readonly headers: readonly Parameter[];
  readonly media: readonly Media[];
}

export interface Operation {
  readonly parameters: readonly Parameter[];
  readonly body: RequestBody | undefined;
  readonly responses: readonly Response[];
}

/** The parameters of an operation and of its path. The operation's own win. */
export function parameterNodesOf({ node, pathItem }: Route): { node: Node; name: string; in: string }[] {
  const all = [...pathItem.list("parameters"), ...node.list("parameters")].map((given) => {
    const parameter = given.resolved();
    const [name, place] = [parameter.text("name"), parameter.text("in")];
    if (name === undefined || !place)
      throw parameter.broken('is a parameter, and needs a "name" and an "in"');
    return [
      `${place} ${place === "header" ? name.toLowerCase() : name}`,
      { node: parameter, name, in: place },
    ] as const;
  });
  return [...new Map(all).values()];
}

export const responseNodesOf = ({ node }: Route): [status: string, node: Node][] =>
  node
    .entries("responses")
    .filter(([status]) => !status.startsWith("x-"))
    .map(([status, response]) => [status, response.resolved()]);

/** What is gathered while one endpoint is written. */
export interface Draft {
  /** Starts the names of the schemas that need one. */
  readonly hint: string;
  readonly notes: Note[];
}
