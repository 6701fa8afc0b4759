import type { Node } from "./source/node.js";

/** One way in which the module differs from the document. */
export interface Note {
  readonly kind: "Loosened" | "Left out" | "Assumed" | Tally;
  readonly message: string;
  readonly place: string;
}

/** What is only counted: it gets no comment, and doesn't fail `--strict`. */
export type Tally = "example" | "default" | "int64";

export const isTally = ({ kind }: Note): boolean =>
  kind === "example" || kind === "default" || kind === "int64";

const noteOf =
  (kind: Note["kind"]) =>
  ({ place }: Node, message: string): Note => ({ kind, message, place });

/** The module takes more than the document does. */
export const loosened = noteOf("Loosened");
export const leftOut = noteOf("Left out");
/** The document is unclear, and the module reads it in the usual way. */
export const assumed = noteOf("Assumed");
export const tally = (kind: Tally, node: Node): Note => noteOf(kind)(node, "");
