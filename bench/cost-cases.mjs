// Requests within the limits that could cost far more than their size. cost.mjs measures each.
import { gzipSync } from "node:zlib";
import { endpoint, form, int64, json, ndjson, ok } from "tapir-ts";
import { handle } from "tapir-ts/server";
import * as z from "zod";

const MIB = 2 ** 20;

/** A text of about so many bytes. */
const fill = (bytes, start, item, end) =>
  start + item.repeat(Math.floor((bytes - start.length - end.length) / item.length)) + end;

const reading = (body, logic) => handle(endpoint.post("/").in({ body }), logic ?? (() => ok()));

const echoing = (schema) =>
  handle(
    endpoint
      .post("/")
      .in({ body: json(schema) })
      .out(json(schema)),
    ({ body }) => ok(body),
  );

const Thread = z
  .object({ at: z.date(), likes: z.array(z.int()), reply: z.lazy(() => Thread).optional() })
  .refine(({ at }) => at.getTime() >= 0);

const term = z.lazy(() => Term).optional();
const Term = z.union([
  z.object({ likes: z.array(z.int()), reply: term }),
  z.object({ at: z.date(), reply: term }),
]);

/** The depth grows with the size, so that a cost of size times depth shows as a ratio of 100. */
function thread(bytes) {
  const depth = Math.round((120 * bytes) / MIB);
  const level = fill(bytes / depth - 1, '{"at":"2026-03-01","likes":[', "1,", '1],"reply":');
  return level.repeat(depth).slice(0, -',"reply":'.length) + "}".repeat(depth);
}

const parsing = (schema) => ({ served: reading(json(schema)), status: 400 });
const later = async () => true;

/** `limit` is the largest size in bytes, 1 MiB by default. `status` is the answer, 2xx by default. */
export const CASES = {
  "a long key in a record, with 50 wrong items": {
    ...parsing(z.record(z.string(), z.array(z.int()))),
    body: (bytes) => fill(bytes, '{"', "k", `":${JSON.stringify(Array(50).fill(""))}}`),
  },
  "a z.json() whose last item is bad": {
    ...parsing(z.json()),
    body: (bytes) => fill(bytes, "[", "1,", "1e999]"),
  },
  "an async refinement on each item of a list": {
    served: reading(json(z.array(z.int().refine(later)))),
    body: (bytes) => fill(bytes, "[", "1,", "1]"),
  },
  "the same in lists of lists": {
    served: reading(json(z.array(z.array(z.int().refine(later))))),
    body: (bytes) => fill(bytes, "[", "[1,1],", "[]]"),
  },
  "a refined recursive output": { served: echoing(Thread), body: thread },
  "a recursive union with no tag": { served: echoing(Term), body: thread },
  "a list of long int64s": {
    served: echoing(z.array(int64())),
    body: (bytes) => fill(bytes, "[", "9007199254740993,", "1]"),
  },
  "blank NDJSON lines, gzipped": {
    served: reading(ndjson(z.int()), async ({ body }) => {
      for await (const _ of body);
      return ok();
    }),
    limit: 10 * MIB,
    headers: { "content-type": "application/x-ndjson", "content-encoding": "gzip" },
    body: (bytes) => gzipSync("\n".repeat(bytes)),
  },
  "a form in Shift_JIS": {
    served: reading(form(z.object({ text: z.string() }))),
    headers: { "content-type": "application/x-www-form-urlencoded; charset=shift_jis" },
    body: (bytes) => fill(bytes, "text=", "%82%A0a", ""),
  },
};
