import { type Awaitable, after, inTurn } from "../../codec/awaitable.js";
import type { Side } from "../../codec/codecs.js";
import type { Format } from "../../endpoint/bodies/format.js";
import { essenceOf, isJson } from "../../endpoint/bodies/media-type.js";
import { bodyOf, type InputPart, type OutputPart, type Slot } from "../../endpoint/definition.js";
import type { Outgoing } from "../../endpoint/wire/message.js";
import { lists, records } from "./containers.js";
import { noExample } from "./examples.js";
import { among, fc, type Values } from "./fast-check.js";
import { contents, files } from "./files.js";
import { codecs, fits, succeeds } from "./fit.js";
import { framingOf, withLength } from "./framing.js";
import { type ValueOrigin, valuesOf } from "./schema-values.js";
import { sift } from "./sift.js";

type ValueSlot = Slot<InputPart | OutputPart>;

/** What a sender may pass for all the parts of one message, with its body in one media type. */
export interface Messages {
  /** Of the body, if there is one. */
  readonly format: Format | undefined;
  /** Records by key. A WebSocket's value is a list of the messages that this side sends. */
  readonly values: Values<Record<string, unknown>>;
  /** `values` can't wait for an async refinement, so ask this before one is used. */
  readonly fit: (values: Record<string, unknown>) => Awaitable<boolean>;
}

const KINDS = {
  path: "capture",
  query: "query parameter",
  header: "header",
  cookie: "cookie",
  "set-cookie": "cookie",
  body: "body",
  socket: "messages",
} as const;

/** The body to send in a media type, in place of generated ones. */
type ExampleFor = (format: Format) => unknown;

/** The messages for each media type of the body. `place` names them. Throws NO_EXAMPLE if a part has no value. */
export function messagesOf(
  slots: readonly ValueSlot[],
  place: string,
  side: Side,
  exampleFor?: ExampleFor,
): [Messages, ...Messages[]] {
  const [first, ...others] = bodyOf(slots)?.formats ?? [];
  const inFormat = (format?: Format) =>
    messagesIn({ slots, format, example: format && exampleFor?.(format) }, place, side);
  return [inFormat(first), ...others.map(inFormat)];
}

interface Message {
  readonly slots: readonly ValueSlot[];
  readonly format: Format | undefined;
  readonly example: unknown;
}

function messagesIn(message: Message, place: string, side: Side): Messages {
  const { slots, format } = message;
  // A mock's responses should look real. A contract check's requests should be anything that is valid.
  const plausible = side === "server";
  const parts = slots.map((slot) => {
    const { key, name, part } = slot;
    const named = part.in === "body" || part.in === "socket" ? "" : ` "${name}"`;
    const origin = { place: `the ${KINDS[part.in]}${named} of ${place}`, name, plausible };
    const { sources, fit } =
      part.in === "socket"
        ? sequenceOf(part[side], origin)
        : carried(slot as Slot<typeof part>, message, origin);
    // A schema's values have been tried as JSON already, and a large API has thousands of bodies.
    const isProven = part.in === "body" && format?.shape === "value" && isJson(essenceOf(format.mediaType));
    const values = isProven ? sources[0] : sift(sources, (value) => fit(value) !== false, plausible);
    if (!values) throw noExample(origin.place, "schema" in part ? part.schema : undefined);
    return { key, values, fit };
  });
  return {
    format,
    values: records(parts.map(({ key, values }) => [key, values])).map((values) =>
      withLength(values, slots, format),
    ),
    fit: (values) =>
      every(parts, ({ key, fit }) => fit(Object.hasOwn(values, key) ? values[key] : undefined)),
  };
}

interface Candidates {
  readonly sources: Values[];
  readonly fit: (value: unknown) => Awaitable<boolean>;
}

const every = <T>(items: readonly T[], test: (item: T) => Awaitable<boolean>): Awaitable<boolean> =>
  after(
    inTurn(items, (item) => after(test(item), (passed) => (passed ? undefined : false))),
    (failed) => failed ?? true,
  );

/** The items of a stream, each as `wrap` makes it from a value of the schema. */
function sequenceOf(schema: NonNullable<Format["schema"]>, origin: ValueOrigin, events = false): Candidates {
  const items = valuesOf(schema, origin);
  return {
    sources: lists(
      events ? items.map((data) => ({ data })) : items,
      { min: 0, max: 5 },
      { ...origin, recursive: false },
    ),
    fit: (list) =>
      Array.isArray(list) &&
      every(list, (item) => item !== undefined && fits(schema, events ? item.data : item)),
  };
}

/** A value may fit its schema and still not travel: a header carries only ASCII, and a capture can't be empty. */
function carried(
  { name, part }: Slot<Exclude<InputPart | OutputPart, { in: "socket" }>>,
  message: Message,
  origin: ValueOrigin,
): Candidates {
  const write = part["~wire"].writer(codecs, name);
  const travels = (value: unknown, format = 0) =>
    succeeds(() => write(value, { headers: {}, body: undefined, format } satisfies Outgoing));
  if (part.in === "body") {
    // A message that has a body has a format.
    const format = message.format as Format;
    const { sources, fit } =
      message.example === undefined
        ? candidatesOf(format, origin)
        : { sources: among([message.example]), fit: () => true };
    return {
      sources,
      fit: (value) => after(fit(value), (ok) => ok && travels(value, part.formats.indexOf(format))),
    };
  }
  const isCookie = part.in === "set-cookie";
  const framing = part.in === "header" ? framingOf(name, message.format) : [];
  const sources = [
    ...framing,
    valuesOf(part.schema, origin),
    valuesOf(part.schema, { ...origin, plausible: false }),
  ];
  const valueIn = (sent: unknown) => (isCookie ? (sent as { value: unknown }).value : sent);
  const fit = (sent: unknown) => after(fits(part.schema, valueIn(sent)), (ok) => ok && travels(sent));
  // Any other value for such a header would say something false about the message.
  const truthful = framing.length > 0 && sift(sources, (value) => fit(value) !== false, true);
  if (truthful) return { sources: [truthful], fit };
  return {
    sources: isCookie ? sources.map((values) => values.map((value) => ({ value, path: "/" }))) : sources,
    fit,
  };
}

function candidatesOf({ shape, schema, mediaType }: Format, origin: ValueOrigin): Candidates {
  if (schema && shape !== "value") return sequenceOf(schema, origin, shape === "events");
  if (schema) return { sources: [valuesOf(schema, origin)], fit: (value) => fits(schema, value) };
  const sources = shape === "file" ? files(mediaType) : contents(mediaType);
  return {
    sources: shape === "byte-stream" ? sources.map((bytes) => fc.tuple(bytes)) : sources,
    fit: () => true,
  };
}
