import { cutShort, MAX_ISSUES, type Mismatch } from "../../codec/mismatch.js";
import { TracelessError } from "../../codec/traceless-error.js";
import type { Slot } from "../definition.js";
import type { InputError } from "../shared/problem.js";

// These keep a refusal within a few kB, whatever keys its sender chose.
const POINTER_BYTES = 200;
const LONGEST_SUMMARY = 600;
/** For the messages of all the errors together. One may list every option of a large enum. */
const MESSAGES_LENGTH = 2000;

/** Some parts of a message don't fit. */
export class MessageMismatch extends TracelessError {
  readonly errors: readonly InputError[];
  readonly kind: Mismatch["kind"];

  constructor(errors: readonly InputError[], kind: Mismatch["kind"] = "invalid") {
    const listed = errors.length > MAX_ISSUES ? errors.slice(0, MAX_ISSUES) : errors;
    const share = MESSAGES_LENGTH / listed.length;
    const brief = listed.map((error) => ({ ...error, message: cutShort(error.message, share) }));
    super(summaryOf(brief));
    this.errors = brief;
    this.kind = kind;
  }
}

function summaryOf(errors: readonly InputError[]): string {
  let summary = "";
  for (const [index, { in: place, name, pointer, message }] of errors.entries()) {
    if (summary.length > LONGEST_SUMMARY) return `${summary}; and ${errors.length - index} more`;
    summary += `${summary && "; "}${place}${name ? ` ${name}` : ""}${pointer ? ` ${pointer}` : ""}: ${message}`;
  }
  return summary;
}

const PLACES: Partial<Record<string, InputError["in"]>> = {
  security: "header",
  "set-cookie": "cookie",
  socket: "body",
};

/** Says where in the message a mismatch is. */
export function locate({ issues, kind }: Mismatch, slot?: Slot): MessageMismatch {
  const given = slot?.part.in ?? "body";
  const place = PLACES[given] ?? (given as InputError["in"]);
  const errors = issues.slice(0, MAX_ISSUES).map(({ pointer, message }): InputError => {
    if (!slot || place === "body") return { in: place, pointer: shortened(pointer), message };
    const { name } = slot;
    return pointer ? { in: place, name, pointer: shortened(pointer), message } : { in: place, name, message };
  });
  return new MessageMismatch(errors, kind);
}

/** JSON spends up to six bytes on a control character, and UTF-8 three on most other scripts. */
const shortened = (pointer: string) =>
  cutShort(
    pointer,
    POINTER_BYTES / (/\p{Cc}|\p{Cs}/u.test(pointer) ? 6 : /[^ -~…]|["\\]/.test(pointer) ? 3 : 1),
  );
