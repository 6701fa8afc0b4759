import { ok } from "tapir-ts";
import { handle, toFetchHandler } from "tapir-ts/fetch";
import { mutate, pick, seeded } from "./mutate.js";
import type { Target } from "./targets.js";

const LONGEST_REFUSAL = 8192;

/** Reads a stream to its end, and gives the input back. */
async function echo(input) {
  if (input.items?.[Symbol.asyncIterator]) for await (const _ of input.items);
  return ok(input);
}

/** Gives a function that sends one text. It tells "value" or "refusal", and throws for any other outcome. */
export function senderOf(target: Target, logic = echo) {
  const causes: unknown[] = [];
  const quiet = () => {};
  const logger: any = {
    debug: quiet,
    info: quiet,
    warn: quiet,
    error: (entry) => causes.push(entry?.err),
    child: () => logger,
  };
  const handler = toFetchHandler(
    target.endpoints.map((each) => handle(each, logic)),
    { logger },
  );
  return async (text: string): Promise<"value" | "refusal"> => {
    const response = await handler(target.request(text));
    const body = await response.text();
    const failure = (what: string) =>
      new Error(`${target.name}: ${what} for ${JSON.stringify(text)}`, { cause: causes.at(-1) });
    if (Object.keys(Object.prototype).length > 0) throw failure("a changed prototype");
    if (response.ok) return "value";
    if (response.status >= 500 || !body.includes('"urn:tapir:refusal:'))
      throw failure(`status ${response.status}`);
    if (Buffer.byteLength(body) > LONGEST_REFUSAL) throw failure("a long refusal");
    return "refusal";
  };
}

/** Sends mutated texts for as long as `goesOn` says, and counts the outcomes. */
export async function fuzz(target: Target, seed: number, goesOn: (sent: number) => boolean) {
  const [send, random] = [senderOf(target), seeded(seed)];
  const outcomes = { value: 0, refusal: 0 };
  let slowestMs = 0;
  // A text that is still accepted is mutated further, which reaches deeper than one step from a valid one.
  const accepted = [...target.valid];
  for (let sent = 0; goesOn(sent); sent++) {
    const text = mutate(pick(random(2) ? accepted : target.valid, random), target.valid, random);
    const start = performance.now();
    const outcome = await send(text);
    slowestMs = Math.max(slowestMs, performance.now() - start);
    outcomes[outcome]++;
    if (outcome === "value" && text.length < 500) accepted[random(Math.min(200, accepted.length + 1))] = text;
  }
  return { ...outcomes, slowestMs };
}
