// Names for what the module declares. They keep the letters of any script.

/** What stands between two words: a gap, or nothing where the case changes, as in "getHTTPStatus". */
const boundaries = (lower: string, upper: string, gap: string) =>
  new RegExp(`${gap}+|(?<=${lower}|\\d)(?=${upper})|(?<=${upper})(?=${upper}${lower}{2})`, "u");

// The classes of all Unicode are slow to compile, and few documents need them.
const IN_ASCII = boundaries("[a-z]", "[A-Z]", "[\\W_]");
let inUnicode: RegExp | undefined;

function wordsOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return text.split(IN_ASCII).filter(Boolean);
  inUnicode ??= boundaries("\\p{Ll}", "\\p{Lu}", "[\\P{ID_Continue}_]");
  return text.split(inUnicode).filter(Boolean);
}

const capitalized = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

const started = (name: string): string =>
  /^[a-z]/i.test(name) || /^\p{ID_Start}/u.test(name) ? name : `_${name}`;

export const isIdentifier = (text: string): boolean =>
  /^[A-Za-z_$][\w$]*$/.test(text) && text !== "__proto__";

export const joinWords = (text: string): string => wordsOf(text).map(capitalized).join("");

/** For a schema. A name that is already fit stays as it is. */
export const upperName = (text: string): string =>
  /^[A-Z]\w*$/.test(text) ? text : started(joinWords(text) || "Schema");

/** For an endpoint, an input or a base. */
export function lowerName(text: string, otherwise = "value"): string {
  const [first = otherwise, ...rest] = wordsOf(text);
  return started(first.toLowerCase() + rest.map(capitalized).join(""));
}
