/** A whole number below the bound. */
export type Random = (bound: number) => number;

/** A linear congruential generator, so that a seed repeats a run. Its high bits are the random ones. */
export function seeded(seed: number): Random {
  let state = seed >>> 0;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export const pick = <T>(items: readonly T[], random: Random) => items[random(items.length)] as T;

/** What means something to one of the parsers. A character stands for one byte. */
const TOKENS = [
  ...'[ ] [] [0] [1] [4294967296] [-1] [__proto__] [constructor] ][ & = ; , | / // . .. : + - " \\ { } * ?'.split(
    " ",
  ),
  ..."% %2 %zz %00 %0A %20 %2C %2F %5B %5D %7C %C3 %FF%FE %ED%A0%80 %F0%9F%98%80".split(" "),
  ..."__proto__ toString null true on 0 -0 1e999 9007199254740993 T Z 24:00:00 +23:59 9999-12-31 GMT".split(
    " ",
  ),
  ...' |\t|\n|\r\n|\r\n--b|\0|\xff|\xef\xbb\xbf|\xff\xfe|{"a":|\\ud800'.split("|"),
];

/** Changes a text in one to four places. `others` are texts to take pieces from. */
export function mutate(valid: string, others: readonly string[], random: Random): string {
  let text = valid;
  for (let left = 1 + (random(3) === 0 ? random(4) : 0); left > 0; left--) {
    const start = random(text.length + 1);
    const end = Math.min(text.length, start + random(12));
    const [before, piece, rest] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
    const other = pick(others, random);
    const middles = [
      () => "",
      () => pick(TOKENS, random),
      () => pick(TOKENS, random) + piece,
      () => String.fromCharCode(random(256)) + piece.slice(1),
      () => piece + piece,
      () => piece.repeat(random(300)),
      () => pick(TOKENS, random).repeat(random(300)) + piece,
      () => other.slice(random(other.length)).slice(0, 40) + piece,
    ];
    text = before + pick(middles, random)() + (random(20) === 0 ? "" : rest);
  }
  return text;
}
