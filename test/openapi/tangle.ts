import { endpoint, json } from "tapir-ts";
import * as z from "zod";

/** An endpoint for each of many schemas, whose three optional fields refer to the others that `targetsOf` picks. */
export function tangle(
  size,
  { named = false, targetsOf = (n) => [n + 1, n * 7 + 3, n * 13 + 5].map((to) => to % size) } = {},
) {
  const schemas: any[] = Array.from({ length: size }, (_, n) => {
    const links = targetsOf(n)
      .filter((to) => to < size)
      .map((to, at) => [`link${at}`, z.lazy(() => schemas[to]).optional()]);
    // The last one differs between requests and responses, and so do all that reach it.
    const id = n === size - 1 ? z.int().default(1) : z.int();
    const schema = z.object({ id, ...Object.fromEntries(links) });
    return named ? schema.meta({ id: `Node${n}` }) : schema;
  });
  return Object.fromEntries(
    schemas.map((schema, n) => [
      `node${n}`,
      endpoint
        .post(`/${n}`)
        .in({ node: json(schema) })
        .out(json(schema)),
    ]),
  );
}

/** Shapes that make a plain walk overflow the stack, or follow every path. */
export const TANGLES: [string, number, object][] = [
  ["all reach each other", 2000, {}],
  ["have ids and make one ring", 2000, { named: true, targetsOf: (n) => [(n + 1) % 2000] }],
  ["make one chain", 2000, { targetsOf: (n) => [n + 1] }],
  ["share what follows them, with no cycle", 100, { targetsOf: (n) => [n + 1, n + 2, n + 3] }],
];
