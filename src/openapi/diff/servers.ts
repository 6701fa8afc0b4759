import type { LocalChange } from "./change.js";
import type { Node } from "./node.js";
import type { Operation } from "./operations.js";

export function compareServers(oldOperation: Operation, newOperation: Operation): LocalChange[] {
  const [before, after] = [urlsOf(oldOperation), urlsOf(newOperation)];
  const isKept = (url: string) => after.some((other) => isSamePlace(url, other));
  const isNew = (url: string) => !before.some((other) => isSamePlace(url, other));
  return [
    ...before
      .filter((url) => !isKept(url))
      .map((url) => ({ breaking: true, message: `the operation is no longer served at ${url}` })),
    ...after
      .filter(isNew)
      .map((url) => ({ breaking: false, message: `the operation is now served at ${url}` })),
  ];
}

function urlsOf({ node, pathItem, root }: Operation): string[] {
  const servers = [node, pathItem, root]
    .map((owner) => owner.children("servers"))
    .find((list) => list.length > 0);
  return servers?.map(urlOf) ?? ["/"];
}

function urlOf(server: Node): string {
  const variables = server.child("variables");
  const url = server
    .requiredText("url")
    .replace(/\{([^}]*)\}/g, (whole, name: string) => variables?.child(name)?.text("default") ?? whole);
  return url.replace(/\/$/, "") || "/";
}

/** A URL without a host is on whichever host serves the document. */
function isSamePlace(a: string, b: string): boolean {
  const pathOf = (url: string) => url.replace(/^\w+:\/\/[^/]*/, "") || "/";
  return a === b || a === pathOf(b) || pathOf(a) === b;
}
