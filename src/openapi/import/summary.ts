import { isTally, type Note, type Tally } from "./note.js";

export interface Outcome {
  readonly operations: { readonly asked: number; readonly imported: number };
  readonly schemas: number;
  readonly notes: readonly Note[];
}

const counted = (count: number, word: string) => `${count} ${word}${count === 1 ? "" : "s"}`;

const TALLIES: Readonly<Record<Tally, (count: number) => string>> = {
  example: (count) => `Left out ${counted(count, "example")} that the document's own schemas refuse.`,
  default: (count) => `Left out ${counted(count, "default")} that the document's own schemas refuse.`,
  int64: (count) =>
    `Read ${counted(count, "64-bit integer")} as number, which refuses a value past 2^53. For bigint, add --int64 bigint.`,
};

/** What an import did, for people: each way in which the module differs from the document, with its places. */
export function summaryOf({ operations, schemas, notes }: Outcome): string[] {
  const groups = new Map<string, Note[]>();
  for (const note of notes.filter((each) => !isTally(each))) {
    const title = `${note.kind}: ${note.message}`;
    const group = groups.get(title) ?? [];
    groups.set(title, group);
    group.push(note);
  }
  const lines = [
    ...[...groups].flatMap(([title, group]) => [
      `${title} (${group.length})`,
      ...group.map(({ place }) => `  ${place}`),
    ]),
    ...Object.entries(TALLIES).flatMap(([tally, describe]) => {
      const { length } = notes.filter(({ kind }) => kind === tally);
      return length > 0 ? describe(length) : [];
    }),
    `Imported ${operations.imported} of ${counted(operations.asked, "operation")}, with ${counted(schemas, "schema")}.`,
  ];
  // A document's text must not steer the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, " "));
}
