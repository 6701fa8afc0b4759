import { TapirError } from "../../../endpoint/error.js";
import { nameClaimer } from "../../names.js";
import { lowerName } from "../identifiers.js";
import type { Node } from "../source/node.js";
import type { Route } from "./operation.js";

export const METHODS = ["get", "put", "post", "delete", "options", "head", "patch"];

/** Every operation, in the order of the document. Keys don't depend on which of them are imported. */
export function routesOf(root: Node): Route[] {
  const [claimKey, claimName] = [nameClaimer(), nameClaimer()];
  const paths = (root.get("paths")?.resolved().entries() ?? []).filter(([path]) => !path.startsWith("x-"));
  const found = paths.flatMap(([path, given]) => {
    const pathItem = given.resolved();
    const members = [...new Map([...pathItem.entries(), ...given.entries()])];
    const own = members.filter(([method]) => [...METHODS, "trace", "query"].includes(method));
    return [...own, ...pathItem.entries("additionalOperations")].map(([method, operation]) => {
      const node = operation.resolved();
      node.entries();
      return { node, pathItem, method, path, id: node.text("operationId") || undefined };
    });
  });
  const named = new Map(found.map((each) => [each, each.id && claimKey(lowerName(each.id, each.method))]));
  return found.map((each) => ({
    ...each,
    key: named.get(each) ?? claimKey(lowerName(`${each.method} ${each.path.replaceAll("{", " by ")}`)),
    name: each.id && claimName(each.id),
  }));
}

/** The operations that have one of the tags, or one of the names. */
export function select(routes: readonly Route[], tags: readonly string[], names: readonly string[]): Route[] {
  const tagsOf = ({ node }: Route) => node.texts("tags");
  const namesOf = ({ node, key }: Route) => [key, ...node.texts("operationId")];
  checkKnown("tag", tags, routes.flatMap(tagsOf));
  checkKnown("operation", names, routes.flatMap(namesOf));
  return routes.filter(
    (route) =>
      tagsOf(route).some((tag) => tags.includes(tag)) || namesOf(route).some((name) => names.includes(name)),
  );
}

function checkKnown(what: string, wanted: readonly string[], all: readonly string[]): void {
  const missing = wanted.find((each) => !all.includes(each));
  if (missing === undefined) return;
  const known = [...new Set(all)];
  const near = known.filter((each) => each.toLowerCase().includes(missing.toLowerCase()));
  const shown = (near.length > 0 ? near : known).slice(0, 10);
  const hint =
    shown.length > 0 ? ` It has ${shown.join(", ")}${shown.length < known.length ? " and more" : ""}.` : "";
  throw new TapirError("INVALID_OPTION", `The document has no ${what} "${missing}".${hint}`);
}
