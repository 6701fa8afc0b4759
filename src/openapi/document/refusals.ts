import * as z from "zod";
import { defOf, isOmissible, type Schema } from "../../codec/schema.js";
import type { Body } from "../../endpoint/bodies/format.js";
import { json } from "../../endpoint/bodies/json.js";
import { bodyOf, type Definition, offersOf, type Slot, socketOf } from "../../endpoint/definition.js";
import { TapirError } from "../../endpoint/error.js";
import { type Credential, schemesOf } from "../../endpoint/parts/auth.js";
import type { Parameter } from "../../endpoint/parts/parameter.js";
import {
  PROBLEM_MEDIA_TYPE,
  REFUSAL_TYPE_PREFIX,
  REFUSALS,
  type RefusalCode,
} from "../../endpoint/shared/problem.js";
import { pascalCase } from "../names.js";
import { checksOf } from "../schema/scalars.js";

/** What the document can't see of the server: how it refuses requests. */
export interface RefusalOptions {
  /** The body that the server's `onRefusal` sends, such as `json(MyError)`. */
  readonly body?: Body;
  /** The statuses that `onRefusal` changes, such as `{ 400: 422 }`. */
  readonly statuses?: Readonly<Record<number, number>>;
}

export function checkRefusalOptions({ body, statuses = {} }: RefusalOptions): void {
  const invalid = (message: string) => new TapirError("INVALID_OPTION", `The option "refusals.${message}`);
  if (body && body.in !== "body") throw invalid('body" must be a body, such as json(schema).');
  if (typeof statuses !== "object" || statuses === null)
    throw invalid('statuses" must be like { 400: 422 }.');
  const usual = [...new Set(Object.values(REFUSALS).map(([status]) => String(status)))];
  for (const [from, to] of Object.entries(statuses)) {
    if (!usual.includes(from))
      throw invalid(`statuses" has ${from}, but the server refuses only with ${usual.join(", ")}.`);
    if (!Number.isInteger(to) || to < 400 || to > 599)
      throw invalid(`statuses" must move ${from} to a number from 400 to 599.`);
  }
}

/** An answer that the server gives by itself. */
export interface DocumentedRefusal {
  readonly type: string;
  readonly status: number;
  readonly title: string;
  readonly description: string;
  /** Of its entry in `components.responses`. */
  readonly name: string;
}

type Condition = (definition: Definition) => unknown;

const hasBody: Condition = ({ inputs }) => bodyOf(inputs);

const CONDITIONS: readonly (readonly [RefusalCode, string, Condition])[] = [
  ["invalid-input", "A parameter or the body doesn't fit.", ({ inputs }) => inputs.some(canBeWrong)],
  ["unauthenticated", "Credentials are missing or malformed.", ({ security }) => security.some(canBeRefused)],
  ["not-acceptable", "Accept excludes every media type of the answer.", canBeUnacceptable],
  ["request-timeout", "The body stopped arriving.", hasBody],
  ["too-large", "The body is over a limit.", hasBody],
  ["unsupported-media-type", "The body's media type, charset or encoding can't be read.", hasBody],
  ["upgrade-required", "The request doesn't ask for a WebSocket.", socketOf],
  ["internal-error", "The server failed.", () => true],
  ["shutting-down", "The server is shutting down, or the answer wasn't ready by a deadline.", () => true],
];

/** The refusals that an endpoint can give, one for each status. Those that are moved to the same one are joined. */
export function refusalsOf(definition: Definition, { statuses = {} }: RefusalOptions): DocumentedRefusal[] {
  const byStatus = new Map<number, DocumentedRefusal>();
  for (const [code, description] of CONDITIONS.filter(([, , applies]) => applies(definition))) {
    const [usual, title] = REFUSALS[code];
    const [status, name] = [statuses[usual] ?? usual, pascalCase(title)];
    const first = byStatus.get(status);
    byStatus.set(
      status,
      first
        ? { ...first, name: `${first.name}Or${name}`, description: `${first.description} ${description}` }
        : { type: REFUSAL_TYPE_PREFIX + code, status, title, description, name },
    );
  }
  return [...byStatus.values()];
}

function canBeWrong({ part }: Slot): boolean {
  return !(part.in === "header" && isOmissible(part.schema) && takesAnyText(part));
}

function canBeRefused({ key, part }: Slot<Credential>): boolean {
  const isMalformable = ({ scheme }: Credential) =>
    scheme.type === "apiKey"
      ? !takesAnyText(scheme.parameter)
      : scheme.type === "http" && scheme.scheme === "Basic";
  return part.required || schemesOf(key, part).some(([, credential]) => isMalformable(credential));
}

/** Anywhere but in a header, even a plain string can be repeated or badly escaped. */
const takesAnyText = (part: Parameter) => part.in === "header" && isPlainString(part.schema);

function isPlainString(schema: Schema): boolean {
  const def = defOf(schema);
  if (checksOf(schema).length > 0) return false;
  return def.type === "string" || ("innerType" in def && isPlainString(def.innerType));
}

function canBeUnacceptable(definition: Definition): boolean {
  const offers = offersOf(definition);
  return offers.length > 0 && !offers.includes("*/*");
}

const InputError = z.object({
  in: z.enum(["path", "query", "header", "cookie", "body"]),
  name: z.string().optional().describe("The parameter's name."),
  pointer: z
    .string()
    .optional()
    .describe("A JSON Pointer into the body, or into a parameter that has parts."),
  message: z.string(),
});

/** It has no id, so that it can't clash with one of the user's. */
export const PROBLEM: Schema = z
  .object({
    type: z.string().describe(`Starts with \`${REFUSAL_TYPE_PREFIX}\`.`),
    title: z.string(),
    status: z.int(),
    detail: z.string().optional(),
    errors: z.array(InputError).optional(),
  })
  .describe("Why the server refused a request, by RFC 9457.");

export const PROBLEM_BODY: Body = json(PROBLEM, { mediaType: PROBLEM_MEDIA_TYPE });
