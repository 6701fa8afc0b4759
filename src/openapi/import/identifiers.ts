// Names for what the module declares. They keep the letters of any script.

const wordsOf = (text: string): string[] =>
  text
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2")
    .split(/[\P{ID_Continue}_]+/u)
    .filter(Boolean);

const capitalized = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

const started = (name: string): string => (/^\p{ID_Start}/u.test(name) ? name : `_${name}`);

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
