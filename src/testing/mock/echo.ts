import { util } from "zod/v4/core";
import type { Definition, Slot } from "../../endpoint/definition.js";

type Values = Record<string, unknown>;

/**
 * A response whose body repeats what the request says of the same fields, so that `GET /books/7` gives book 7,
 * and a book that is added comes back with its title.
 */
export function echo(
  input: Values,
  response: Values,
  { inputs }: Definition,
  slots: readonly Slot[],
): Values {
  const key = slots.find(({ part }) => part.in === "body")?.key ?? "";
  const body = response[key];
  if (!util.isPlainObject(body)) return response;
  const said = inputs.toReversed().flatMap(({ key: name, part }): [string, unknown][] => {
    const value = input[name];
    if (part.in === "path") return [[name, value]];
    if (part.in !== "body" || !util.isPlainObject(value)) return [];
    // `json(schema, { raw: true })` gives the value beside its bytes.
    const fields =
      value.bytes instanceof Uint8Array && part.formats.some((format) => format["~exact"])
        ? value.value
        : value;
    return util.isPlainObject(fields) ? Object.entries(fields) : [];
  });
  const shared = said.filter(([name, value]) => Object.hasOwn(body, name) && value !== undefined);
  return { ...response, [key]: { ...body, ...Object.fromEntries(shared) } };
}
