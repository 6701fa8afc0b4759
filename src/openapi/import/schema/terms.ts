import { loosened, type Note } from "../note.js";
import { isFields, type Node } from "../source/node.js";
import { KEYWORDS, listedIn, NOT_CHECKED, typeNamesOf } from "./keywords.js";

/** A schema as a flat list of demands, all of which a value must meet. */
export interface Terms {
  /** Each holds the keywords of one schema, but none that leads to another schema for the same value. */
  readonly atoms: readonly Node[];
  /** Each holds one `oneOf` or `anyOf`. */
  readonly choices: readonly Node[];
  readonly notes: readonly Note[];
}

const NONE: readonly never[] = [];
const NO_TERMS: Terms = { atoms: NONE, choices: NONE, notes: NONE };

/** What has been worked out about one schema. */
interface Known {
  readonly members: readonly Node[];
  /** Its terms, without those of its members. */
  readonly own: Terms;
  terms: Terms | undefined;
  takesNull: boolean | undefined | "not judged";
}

export const branchesOf = (choice: Node): Node[] => choice.list(choice.raw("oneOf") ? "oneOf" : "anyOf");

/** Takes schemas apart, each only once. */
export class TermReader {
  readonly #known = new Map<Node, Known>();
  readonly #ignoresSiblings: boolean;

  /** Before OpenAPI 3.1, the keywords beside a `$ref` limit nothing. */
  constructor(ignoresSiblings: boolean) {
    this.#ignoresSiblings = ignoresSiblings;
  }

  termsOf(nodes: readonly Node[]): Terms {
    if (nodes.length !== 1) return this.#combine(nodes);
    const known = this.#read(nodes[0] as Node);
    const isAlone = known.members.length + known.own.choices.length === 0;
    return (known.terms ??= isAlone ? known.own : this.#combine(nodes));
  }

  /** The schemas that apply together with this one. */
  membersOf(node: Node): readonly Node[] {
    return this.#read(node).members;
  }

  /** Whether all these schemas take null. Undefined if none of them says. */
  takesNull(nodes: readonly Node[]): boolean | undefined {
    return nodes.reduce<boolean | undefined>(
      (verdict, node) => both(verdict, this.#takesNull(node)),
      undefined,
    );
  }

  #combine(nodes: readonly Node[]): Terms {
    const sources = new Set<Node>();
    const atoms = new Set<Node>();
    const choices = new Set<Node>();
    const notes: Note[] = [];
    const visit = (node: Node) => {
      if (sources.has(node)) return;
      sources.add(node);
      const { members, own } = this.#read(node);
      members.forEach(visit);
      for (const atom of own.atoms) atoms.add(atom);
      for (const choice of own.choices) choices.add(choice);
    };
    nodes.forEach(visit);
    for (const node of sources) notes.push(...this.#read(node).own.notes);
    // A Cat that extends "Cat or Dog" has made that choice.
    const isMade = (choice: Node) =>
      branchesOf(choice).some((branch) => {
        const target = branch.target();
        return target && sources.has(target) && !this.#read(target).own.choices.includes(choice);
      });
    return { atoms: [...atoms], choices: [...choices].filter((choice) => !isMade(choice)), notes };
  }

  #takesNull(node: Node): boolean | undefined {
    const known = this.#read(node);
    if (known.takesNull !== "not judged") return known.takesNull;
    // A schema that reaches itself learns nothing from that.
    known.takesNull = undefined;
    return (known.takesNull = this.#judgeNull(node, known));
  }

  #judgeNull(node: Node, { members, own }: Known): boolean | undefined {
    // Wherever authors write `nullable`, they mean the whole schema.
    const isMark = (member: Node) =>
      isNullable(member) && this.#read(member).own.atoms.length === 0 && !member.get("$ref");
    if (isNullable(node) || node.list("allOf").some(isMark)) return true;
    const atom = own.atoms[0];
    let verdict = atom && both(typeNamesOf(atom)?.includes("null"), listedIn(atom)?.includes(null));
    for (const choice of own.choices) {
      const verdicts = branchesOf(choice).map((branch) => this.#takesNull(branch));
      verdict = both(verdict, verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false));
    }
    return both(verdict, this.takesNull(members));
  }

  #read(node: Node): Known {
    const known = this.#known.get(node);
    if (known) return known;
    const target = targetOf(node);
    const members = !target
      ? node.list("allOf")
      : this.#ignoresSiblings
        ? [target]
        : [target, ...node.list("allOf")];
    const own = this.#ignoresSiblings && node.target() ? NO_TERMS : split(node);
    // A term is its own only term, so that a shape can be asked for by its terms.
    for (const atom of own.atoms)
      this.#keep(atom, NONE, own.choices.length > 0 ? { ...own, choices: NONE } : own);
    for (const choice of own.choices) this.#keep(choice, NONE, { ...NO_TERMS, choices: [choice] });
    return this.#keep(node, members, own);
  }

  #keep(node: Node, members: readonly Node[], own: Terms): Known {
    const known: Known = { members, own, terms: undefined, takesNull: "not judged" };
    this.#known.set(node, known);
    return known;
  }
}

const isNullable = (node: Node) => node.flag("nullable") || node.flag("x-nullable");

/** One refusal outweighs any consent, and silence counts for nothing. */
const both = (a: boolean | undefined, b: boolean | undefined) => (a === undefined ? b : a && b !== false);

function targetOf(node: Node): Node | undefined {
  const dynamic = node.text("$dynamicRef");
  if (dynamic !== undefined) return node.source.follow(dynamic, node);
  if (node.text("$recursiveRef") === undefined) return node.resolved() === node ? undefined : node.target();
  let anchor = node;
  while (anchor.parent && !anchor.flag("$recursiveAnchor")) anchor = anchor.parent;
  anchor.referred = true;
  return anchor.parent || anchor.source.label ? anchor : undefined;
}

function split(node: Node): Terms {
  const { value } = node;
  if (value === false) return { ...NO_TERMS, atoms: [node.with({ not: {} })] };
  if (value === true || value === null) return NO_TERMS;
  if (!isFields(value))
    return { ...NO_TERMS, notes: [loosened(node, "this is no schema, so any value fits")] };
  const notes: Note[] = [];
  const choices: Node[] = [];
  let kept: Record<string, unknown> | undefined;
  for (const key of Object.keys(value)) {
    const given = value[key];
    const keyword = KEYWORDS.get(key);
    if (keyword ? given === null && key !== "const" : !NOT_CHECKED.includes(key)) continue;
    if (!keyword || keyword[0](given)) (kept ??= {})[key] = given;
    else notes.push(loosened(node, `"${key}" is malformed, and is not checked`));
  }
  const { discriminator } = value;
  if (node.list("oneOf").length > 0) choices.push(node.with({ oneOf: value.oneOf, discriminator }));
  if (node.list("anyOf").length > 0) choices.push(node.with({ anyOf: value.anyOf, discriminator }));
  if (discriminator && choices.length === 0) (kept ??= {}).discriminator = discriminator;
  if (kept && isNullable(node)) kept.nullable = true;
  return { atoms: kept ? [node.with(kept)] : NONE, choices, notes };
}
