const [AMPERSAND, EQUALS, PERCENT, PLUS, BRACKET] = [0x26, 0x3d, 0x25, 0x2b, 0x5b];

/** Each parameter reads the whole query again, so a longer one is better split once. */
const LONGEST = 200;

/**
 * The one value of a parameter in a short query with no escapes or brackets, which most are. This builds no map.
 * It gives undefined for a parameter that is absent, and null where only `Fields` can tell.
 */
export function plainValueOf(url: string, name: string, limit: number): string | undefined | null {
  const first = url.indexOf("?") + 1;
  if (first === 0) return undefined;
  if (url.length - first > LONGEST) return null;
  let value: string | undefined;
  for (let at = first, start = first, equals = 0, count = 0; at <= url.length; at++) {
    const char = at < url.length ? url.charCodeAt(at) : AMPERSAND;
    if (char === PERCENT || char === PLUS || char === BRACKET) return null;
    if (char === EQUALS) equals ||= at;
    if (char !== AMPERSAND) continue;
    if (++count > limit) return null;
    if (at > start && (equals || at) - start === name.length && url.startsWith(name, start)) {
      if (value !== undefined || !equals) return null;
      value = url.slice(equals + 1, at);
    }
    start = at + 1;
    equals = 0;
  }
  return value;
}
