import type { Bounds } from "./bounds.js";
import { among, fc, type Values } from "./fast-check.js";

// What a field's name suggests, so that a mock's screens look like real ones. All of it is ASCII, which
// every part can carry, and every address is one that RFC 2606 keeps for examples.

const FIRST_NAMES = "Ada Amir Bea Chen Dara Elif Femi Hana Ivan Lucia Noor Omar Priya Sven Tomas Yuki".split(
  " ",
);
const LAST_NAMES = "Adler Costa Diallo Haddad Ito Kowal Larsen Mehta Moreau Novak Okafor Silva".split(" ");
const ADJECTIVES = "amber brisk distant early golden hidden little northern open quiet silver winter".split(
  " ",
);
const NOUNS = "bridge compass garden harbor island lantern meadow orchard river signal station valley".split(
  " ",
);
const VERBS = "crosses faces follows joins overlooks reaches shelters".split(" ");

const pick = (words: readonly string[]) => fc.constantFrom(...words);
const capital = (text: string) => text.replace(/^./, (first) => first.toUpperCase());
const joined = (separator: string, ...lists: string[][]) =>
  fc.tuple(...lists.map(pick)).map((words) => words.join(separator));

export const words = (separator = " "): Values<string> => joined(separator, ADJECTIVES, NOUNS);
export const sentences = (): Values<string> =>
  joined(" ", ["The"], ADJECTIVES, NOUNS, VERBS, ["the"], NOUNS).map((text) => `${text}.`);
const handles = () => joined(".", FIRST_NAMES, LAST_NAMES).map((name) => name.toLowerCase());
export const emails = (): Values<string> => handles().map((name) => `${name}@example.com`);
export const urls = (): Values<string> => words("-").map((slug) => `https://example.com/${slug}`);
export const phones = (): Values<string> => fc.integer({ min: 10, max: 99 }).map((n) => `+120255501${n}`);
const keys = () => fc.uuid({ version: 4 }).map((uuid) => uuid.slice(-12));

/** Each is tried against a name in snake case. */
const TEXTS: readonly [RegExp, (() => Values<string>) | string[]][] = [
  [/e_?mail$/, emails],
  [/(url|uri|link|href|website|avatar|image|photo|^location)$/, urls],
  [/(phone|mobile)(_number)?$/, phones],
  [/(first|given)_?name$/, FIRST_NAMES],
  [/(last|family|sur)_?name$/, LAST_NAMES],
  [/(user_?name|login|handle)$/, handles],
  [/file_?name$/, () => words("-").map((slug) => `${slug}.txt`)],
  [/(^name|(full|display)_name|author|owner|customer|user|_by)$/, () => joined(" ", FIRST_NAMES, LAST_NAMES)],
  [/(title|subject|label|name)$/, () => words().map(capital)],
  [/(description|summary|message|detail|text|body|comment|content|note|bio|reason|error)s?$/, sentences],
  [/password$/, ["Correct-Horse-42"]],
  [/^etag$/, () => keys().map((key) => `"${key}"`)],
  [/((^|_)id|key|token|cursor|code|sku|hash|secret|session)s?$/, keys],
  [/slug$/, () => words("-")],
  [/(tag|category|categorie|genre|kind|type)s?$/, NOUNS],
  [/(status|state)$/, ["active", "pending", "done"]],
  [/city$/, ["Accra", "Lima", "Lisbon", "Osaka", "Oslo", "Toronto"]],
  [/country$/, ["Canada", "Ghana", "Japan", "Norway", "Peru", "Portugal"]],
  [/(street|address)$/, () => words().map((name) => `12 ${capital(name)} road`)],
  [/currency$/, ["EUR", "JPY", "USD"]],
  [/(locale|language|lang)$/, ["de", "en", "ja", "pt"]],
  [/colou?r$/, ["#1f77b4", "#2ca02c", "#d62728", "#ff7f0e"]],
  [/version$/, ["1.0.0", "1.4.2", "2.1.0"]],
  [/^cache_control$/, ["no-cache"]],
];

const RANGES: readonly [RegExp, number, number][] = [
  [/year$/, 1980, 2025],
  [/(^|_)age$/, 18, 80],
  [/(rating|stars|priority|^page)$/, 1, 5],
  [/(^|_)ids?$/, 1, 9999],
  [/(^|_)(lat|latitude)$/, -60, 70],
  [/(^|_)(lon|lng|longitude)$/, -180, 180],
];

const snakeCase = (name: string) =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replaceAll("-", "_")
    .toLowerCase();

export function usualTextsOf(name: string): Values<string>[] {
  const [, usual = []] = TEXTS.find(([pattern]) => pattern.test(snakeCase(name))) ?? [];
  return typeof usual === "function" ? [usual()] : among(usual);
}

export function usualRangeOf(name: string): Bounds {
  const [, min = 1, max = 100] = RANGES.find(([pattern]) => pattern.test(snakeCase(name))) ?? [];
  return { min, max };
}
