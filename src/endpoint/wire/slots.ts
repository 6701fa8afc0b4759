import { type Awaitable, after, recovering } from "../../codec/awaitable.js";
import type { Codecs } from "../../codec/codecs.js";
import { Mismatch } from "../../codec/mismatch.js";
import type { InputPart, Output, OutputPart, Slot } from "../definition.js";
import type { Incoming, Outgoing } from "./message.js";
import { locate, MessageMismatch } from "./message-mismatch.js";

export { locate, MessageMismatch };

// Reading and writing all the parts of one message, for the server and the client alike.

type Values = Record<string, unknown>;

interface Step<Message> {
  readonly slot: Slot;
  run(values: Values, message: Message): Awaitable<void> | Mismatch;
}

function raise(mismatch: MessageMismatch): never {
  throw mismatch;
}

/** Runs every step, also after one has failed, so that all the errors can be told at once. */
function runnerOf<Message, Told>(
  steps: readonly Step<Message>[],
  tell: (mismatch: MessageMismatch) => Told,
): (values: Values, message: Message) => Awaitable<Told | undefined> {
  function run(
    values: Values,
    message: Message,
    from: number,
    found?: MessageMismatch,
  ): Awaitable<Told | undefined> {
    let mismatch = found;
    for (let index = from; index < steps.length; index++) {
      const step = steps[index] as Step<Message>;
      try {
        const pending = step.run(values, message);
        if (pending instanceof Mismatch) mismatch = including(mismatch, pending, step.slot);
        else if (pending) return resume(pending, values, message, index, mismatch);
      } catch (error) {
        mismatch = including(mismatch, error, step.slot);
      }
    }
    return mismatch && tell(mismatch);
  }

  const resume = (
    pending: Promise<void>,
    values: Values,
    message: Message,
    index: number,
    found?: MessageMismatch,
  ) =>
    pending.then(
      () => run(values, message, index + 1, found),
      (error) => run(values, message, index + 1, including(found, error, steps[index]?.slot)),
    );

  return (values, message) => run(values, message, 0);
}

function including(
  earlier: MessageMismatch | undefined,
  error: unknown,
  slot: Slot | undefined,
): MessageMismatch {
  if (!(error instanceof Mismatch)) throw error;
  const mismatch = locate(error, slot);
  return earlier ? new MessageMismatch([...earlier.errors, ...mismatch.errors], earlier.kind) : mismatch;
}

/**
 * Reads each slot into a record, by key. A `MessageMismatch` is thrown, unless `tell` is given to make a
 * result of it. That spares a refused request the cost of a throw.
 */
export function slotsReader<Told = never>(
  slots: readonly Slot<InputPart | OutputPart>[],
  codecs: Codecs,
  tell: (mismatch: MessageMismatch) => Told = raise,
): (into: Values, message: Incoming) => Awaitable<Told | undefined> {
  const steps = slots.map((slot): Step<Incoming> => {
    const read = slot.part["~wire"].reader(
      codecs,
      slot.name,
      slots.filter((other) => other !== slot),
    );
    const { key } = slot;
    return {
      slot,
      run(into, message) {
        const value = read(message, giveBack);
        if (value instanceof Mismatch) return value;
        return value instanceof Promise
          ? value.then((given) => store(into, key, given))
          : store(into, key, value);
      },
    };
  });
  return runnerOf(steps, tell);
}

const giveBack = (mismatch: Mismatch) => mismatch;

function store(into: Values, key: string, value: unknown): void {
  if (key === "__proto__") Object.defineProperty(into, key, { value, enumerable: true });
  else into[key] = value;
}

/** Writes each slot's value from a record, the body last. Throws a `MessageMismatch`. */
export function slotsWriter(
  slots: readonly Slot[],
  codecs: Codecs,
  record = true,
): (values: unknown, message: Outgoing) => Awaitable<void> {
  const ordered = slots.toSorted((a, b) => Number(a.part.in === "body") - Number(b.part.in === "body"));
  const steps = ordered.map((slot): Step<Outgoing> => {
    const write = slot.part["~wire"].writer(codecs, slot.name);
    const { key } = slot;
    // A key such as "constructor" must not find what every object inherits.
    const inherited = key in Object.prototype;
    const run = (values: Values | undefined, message: Outgoing) =>
      write(inherited && !Object.hasOwn(values ?? {}, key) ? undefined : values?.[key], message);
    return { slot, run: record ? run : write };
  });
  const writeAll = runnerOf(steps, raise);
  return (values, message) => writeAll(values as Values, message);
}

/** Reads the value of a declared response. */
export function outputReader(
  { slots, record }: Output,
  codecs: Codecs,
): (message: Incoming) => Awaitable<unknown> {
  const [only] = slots;
  if (only && !record) return slotReader(only, codecs);
  const read = slotsReader(slots, codecs);
  return (message) => {
    const values: Values = {};
    return after(read(values, message), () => (record ? values : undefined));
  };
}

/** A part alone has no others to wait for, or to gather errors from. */
function slotReader(slot: Slot<OutputPart>, codecs: Codecs): (message: Incoming) => Awaitable<unknown> {
  const read = slot.part["~wire"].reader(codecs, slot.name);
  const located = (error: unknown) => {
    throw including(undefined, error, slot);
  };
  return (message) => recovering(() => read(message), located);
}
