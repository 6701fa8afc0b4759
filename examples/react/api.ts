import { json } from "tapir-ts";
import * as z from "zod";
import { api as bookshop } from "../bookshop/api.js";

/** What only the server can know, in the shape that refusals have too. */
const FieldErrors = z.object({ errors: z.array(z.object({ pointer: z.string(), message: z.string() })) });

export const api = {
  books: { list: bookshop.list, add: bookshop.add.errorOut(422, json(FieldErrors)) },
};
