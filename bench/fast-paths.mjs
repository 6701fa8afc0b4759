// Each fast path beside the code that would replace it. A fast path that doesn't win here should be deleted.
import * as z from "zod";
import { generatedCodecs } from "../dist/codec/generated/index.js";
import { spellDate } from "../dist/codec/generated/spelling.js";
import { writeDate } from "../dist/codec/scalars.js";
import { Fields } from "../dist/endpoint/wire/fields.js";
import { plainValueOf } from "../dist/server/pipeline/request/plain-query.js";
import { books, datedBooks, order } from "./app/data.mjs";
import { DomainOrder } from "./app/domain.mjs";
import { WORKLOADS } from "./app/workloads.mjs";
import { Books, Order } from "./app/zod-schemas.mjs";

/** The generated decoder against `z.compile`. */
function decoding(schema, value) {
  const wire = JSON.parse(JSON.stringify(value));
  const decode = generatedCodecs("server").decoder(schema, "json");
  const compiled = z.compile(schema);
  return { fast: () => decode(wire), plain: () => compiled.parse(wire) };
}

// `z.compile` leaves a recursive schema to zod's ordinary parser.
const Shelf = z.object({ name: z.string(), shelves: z.array(z.lazy(() => Shelf)) });
const shelf = (depth) => ({ name: "a", shelves: depth > 0 ? [1, 2, 3].map(() => shelf(depth - 1)) : [] });

const dates = datedBooks.map((book) => book.added);
// A string as it comes from a socket, and not a constant whose slices V8 may share.
const url = Buffer.from(WORKLOADS.params.path).toString("latin1");

export const ROUTINES = {
  "decode-order": decoding(Order, order),
  "decode-domain": decoding(DomainOrder, order),
  "decode-list": decoding(Books, books),
  "decode-tree": decoding(Shelf, shelf(3)),
  dates: { fast: () => dates.map(spellDate), plain: () => dates.map(writeDate) },
  query: {
    fast: () => [plainValueOf(url, "limit", 1000), plainValueOf(url, "sort", 1000)],
    plain() {
      const { values } = new Fields(url.slice(url.indexOf("?") + 1), 1000);
      return [values.get("limit")[0], values.get("sort")[0]];
    },
  },
};
