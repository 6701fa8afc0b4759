import type { ServerResponse } from "node:http";
import type { Host } from "../../pipeline/host.js";

export type OnHead = Parameters<NonNullable<Host["watchHead"]>>[0];

/** Node has no event for the head, but every way of sending one goes through `writeHead`. */
export function watchHead(response: ServerResponse, onHead: OnHead): void {
  const writeHead = response.writeHead.bind(response) as (...given: unknown[]) => ServerResponse;
  const watched = (status: number, ...rest: unknown[]) => {
    const added = response.headersSent ? undefined : onHead(status);
    const given = rest.at(-1);
    // Headers that are passed to `writeHead` win over those that were set.
    if (added && typeof given === "object" && !Array.isArray(given))
      rest[rest.length - 1] = { ...given, ...added };
    else if (added) for (const [name, value] of Object.entries(added)) response.setHeader(name, value);
    return writeHead(status, ...rest);
  };
  // V8 allocates a function among the old objects if it is written where it is assigned, and the request would stay with it.
  response.writeHead = watched;
}
