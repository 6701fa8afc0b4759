import { breaking, type Check, differs, harmless } from "./check.js";
import { type Comparison, describeChange } from "./comparison.js";
import type { Union } from "./schemas.js";
import { canonical, type Notes } from "./value-set.js";

const notes = [
  { keyword: "default", name: "default", severity: harmless },
  { keyword: "xml", name: "XML form", severity: breaking },
] as const;

/** The keywords that matter to a client though they don't decide which values fit. */
export function compareNotes(comparison: Comparison, sent: Union, accepted: Union): Check[] {
  const checks = notes.flatMap(({ keyword, name, severity }) => {
    if (keyword === "xml" && comparison.spelling !== "xml") return [];
    const [ours, theirs] = [noteOf(sent, keyword), noteOf(accepted, keyword)];
    return ours === theirs ? [] : [differs(severity, describeChange(comparison, name, ours, theirs))];
  });
  const [was, is] = comparison
    .oldFirst(sent, accepted)
    .map((schema) => noteOf(schema, "deprecated") === "true");
  return was === is ? checks : [...checks, differs(harmless, `is ${is ? "now" : "no longer"} deprecated`)];
}

function noteOf(schema: Union, keyword: keyof Notes): string | undefined {
  const value = schema.find((set) => set.notes[keyword] !== undefined)?.notes[keyword];
  return value === undefined ? undefined : canonical(value);
}
