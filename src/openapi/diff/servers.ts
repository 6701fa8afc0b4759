import type { LocalChange } from "./change.js";
import type { Node } from "./node.js";

/** Where an operation is. */
export interface Address {
  readonly servers: string[];
  /** The path without the names of its parameters: "/books/{}". */
  readonly route: string;
}

/** The URLs of the first owner that lists servers, with no last slash. "" is the root of the document's host. */
export function serversOf(owners: readonly Node[]): string[] {
  const servers = owners.map((owner) => owner.children("servers")).find((list) => list.length > 0);
  return servers?.map(urlOf) ?? [""];
}

function urlOf(server: Node): string {
  const variables = server.child("variables");
  return server
    .requiredText("url")
    .replace(/\{([^}]*)\}/g, (whole, name: string) => variables?.child(name)?.text("default") ?? whole)
    .replace(/\/$/, "");
}

export const withoutHost = (url: string): string => url.replace(/^(\w+:)?\/\/[^/]*/, "");

/** Whole URLs are compared, since a base path may move between `servers` and `paths`. */
export function compareServers(before: Address, after: Address): LocalChange[] {
  const onlyIn = (own: Address, other: Address) =>
    own.servers
      .filter((url) => !other.servers.some((rival) => isSamePlace(url + own.route, rival + other.route)))
      .map((url) => url || "/");
  return [
    ...onlyIn(before, after).map((url) => ({
      breaking: true,
      message: `the operation is no longer served at ${url}`,
    })),
    ...onlyIn(after, before).map((url) => ({
      breaking: false,
      message: `the operation is now served at ${url}`,
    })),
  ];
}

/** A URL without a host is on whichever host serves the document. */
const isSamePlace = (a: string, b: string): boolean =>
  a === b || a === withoutHost(b) || withoutHost(a) === b;
