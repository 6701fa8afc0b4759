import { MAX_ISSUES, type Mismatch } from "../../codec/mismatch.js";
import { TracelessError } from "../../codec/traceless-error.js";
import type { Slot } from "../definition.js";
import type { InputError } from "../shared/problem.js";

// A sender chooses its keys, and each error repeats those above it. These keep a refusal within a few kB.
const LONGEST_KEY = 40;
const LONGEST_POINTER = 120;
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
    const brief = listed.map((error) =>
      error.message.length > share ? { ...error, message: `${error.message.slice(0, share)}…` } : error,
    );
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

/** Cuts long keys first, and then the middle, so that the pointer still ends at the field that is wrong. */
function shortened(pointer: string): string {
  // JSON spends up to six bytes on a control character, and UTF-8 three on most other scripts.
  const cost = /[\p{Cc}\p{Cs}]/u.test(pointer) ? 6 : /[^ -~]|["\\]/.test(pointer) ? 2 : 1;
  const [longest, longestKey] = [LONGEST_POINTER / cost, Math.ceil(LONGEST_KEY / cost)];
  if (pointer.length <= longest) return pointer;
  const cut = pointer
    .split("/")
    .map((key) => (key.length > longestKey ? `${key.slice(0, longestKey)}…` : key))
    .join("/");
  return cut.length > longest ? `${cut.slice(0, longest / 2)}…${cut.slice(-longest / 2)}` : cut;
}
