import { after } from "../../codec/awaitable.js";
import type { Schema } from "../../codec/schema.js";
import type { Sent } from "../../codec/types.js";
import type { Incoming, Neighbour, Outgoing } from "../wire/message.js";
import { checkSchema, definePart, type Part, type Wire } from "./part.js";

/** OpenAPI's ways to spell a list or an object as text. */
export type Style = "form" | "spaceDelimited" | "pipeDelimited" | "deepObject" | "simple";

/** A capture, query parameter, header or cookie. */
export interface Parameter<
  In extends string = "path" | "query" | "header" | "cookie",
  T extends Schema = Schema,
> extends Part {
  readonly in: In;
  /** The name on the wire, if it isn't the key. */
  readonly name: string | undefined;
  readonly schema: Schema;
  readonly style: Style;
  readonly explode: boolean;
  readonly "~wire": Wire;
  // A browser adds cookies by itself, so a caller may always leave one out.
  readonly "~sent": In extends "cookie" ? Sent<T> | undefined : Sent<T>;
  readonly "~received": T["_zod"]["output"];
}

/** Where a kind of parameter sits in a message. It deals in text, and the schema's codec does the rest. */
export interface Place {
  reader(name: string, beside: readonly Neighbour[]): (message: Incoming) => unknown;
  writer(name: string): (wire: unknown, message: Outgoing) => void;
}

export function defineParameter<In extends string, T extends Schema>(
  data: Pick<Parameter<In>, "in" | "name" | "schema" | "style" | "explode">,
  place: Place,
): Parameter<In, T> {
  const { schema } = data;
  const wire: Wire = {
    reader(codecs, name, beside = []) {
      const [take, decode] = [place.reader(name, beside), codecs.decoder(schema, "text")];
      return (message, onMismatch) => decode(take(message), onMismatch);
    },
    writer(codecs, name) {
      const [encode, put] = [codecs.encoder(schema, "text"), place.writer(name)];
      return (value, message) => {
        if (value === undefined && data.in === "cookie") return;
        return after(encode(value), (text) =>
          // A capture can't be left out.
          text === undefined && data.in !== "path" ? undefined : put(text, message),
        );
      };
    },
  };
  return definePart<Parameter<In, T>>({ ...data, "~wire": wire });
}

/** The arguments of a part whose name may be left out. */
export type Named<T, Options = never> = [first: string | T, second?: T | Options, third?: Options];

export function splitName<T extends Schema, Options>(given: Named<T, Options>, caller: string) {
  // The check tells whether there is a name, which TypeScript can't follow.
  const [name, schema, options] = (typeof given[0] === "string" ? given : [undefined, ...given]) as [
    string?,
    T?,
    Options?,
  ];
  return { name, schema: checkSchema(schema, caller), options };
}
