// Each fast path beside the code that would replace it. A fast path that doesn't win here should be deleted.
import * as z from "zod";
import { generatedCodecs } from "../dist/codec/generated/index.js";
import { spellDate } from "../dist/codec/generated/spelling.js";
import { writeDate } from "../dist/codec/scalars.js";
import { books, datedBooks, order } from "./app/data.mjs";
import { DomainOrder } from "./app/domain.mjs";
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

export const ROUTINES = {
  "decode-order": decoding(Order, order),
  "decode-domain": decoding(DomainOrder, order),
  "decode-list": decoding(Books, books),
  "decode-tree": decoding(Shelf, shelf(3)),
  dates: { fast: () => dates.map(spellDate), plain: () => dates.map(writeDate) },
};
