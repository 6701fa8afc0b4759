import { XMLBuilder, XMLParser } from "fast-xml-parser";
import { body, endpoint, json, oneOfBody } from "tapir-ts";
import * as z from "zod";

const Book = z.object({ title: z.string(), published: z.date() }).meta({ id: "Book" });

const xml = body({
  mediaType: "application/xml",
  schema: Book,
  // A title such as "1984" has to stay text.
  decode: (text) => new XMLParser({ parseTagValue: false }).parse(text, true).book,
  encode: (book) => new XMLBuilder().build({ book }),
});

const book = oneOfBody(json(Book), xml);

export const api = {
  get: endpoint.get("/featured").out(book),
  set: endpoint.put("/featured").in({ book }),
};
