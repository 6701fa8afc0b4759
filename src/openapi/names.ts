/** Gives each name that is asked for, with a number after it if it has been given before. */
export function nameClaimer(): (wanted: string) => string {
  const counts = new Map<string, number>();
  return (wanted) => {
    let [name, count] = [wanted, counts.get(wanted) ?? 1];
    while (counts.has(name)) name = `${wanted}${++count}`;
    counts.set(name, 1).set(wanted, count);
    return name;
  };
}

/** OpenAPI allows only these characters in the key of a component. */
export const toComponentKey = (name: string): string => name.replace(/[^\w.-]/g, "_") || "_";

export const pascalCase = (text: string): string =>
  text.replace(/(?:[^A-Za-z\d]+|^)([A-Za-z\d]?)/g, (_, first: string) => first.toUpperCase());

/** By code unit, which unlike `localeCompare` is the same on every machine. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export const sortedRecord = <T>(entries: Iterable<readonly [string, T]>): Record<string, T> =>
  Object.fromEntries([...entries].sort(([a], [b]) => compareText(a, b)));
