import { loosened, type Note } from "../note.js";
import { isFields, type Node } from "../source/node.js";
import { CONDITIONAL, KEYWORDS, listedIn, typeNamesOf, UNCHECKED } from "./keywords.js";

/** A schema as a flat list of demands, all of which a value must meet. */
export interface Terms {
  /** Each holds the keywords of one schema, but none that leads to another schema for the same value. */
  readonly atoms: readonly Node[];
  /** Each holds one `oneOf` or `anyOf`. */
  readonly choices: readonly Node[];
  /** Every schema that the terms come from, in the order met. */
  readonly sources: ReadonlySet<Node>;
}

interface Own {
  readonly atom?: Node | undefined;
  readonly choices: readonly Node[];
  readonly notes: readonly Note[];
}

export const branchesOf = (choice: Node): Node[] => [...choice.list("oneOf"), ...choice.list("anyOf")];

/** Takes schemas apart, each only once. */
export class TermReader {
  readonly #own = new Map<Node, Own>();
  readonly #nulls = new Map<Node, boolean | undefined>();
  readonly #ignoresSiblings: boolean;

  /** Before OpenAPI 3.1, the keywords beside a `$ref` limit nothing. */
  constructor(ignoresSiblings: boolean) {
    this.#ignoresSiblings = ignoresSiblings;
  }

  termsOf(nodes: readonly Node[]): Terms {
    const [atoms, choices, sources] = [new Set<Node>(), new Set<Node>(), new Set<Node>()];
    const visit = (node: Node) => {
      if (sources.has(node)) return;
      sources.add(node);
      this.membersOf(node).forEach(visit);
      const own = this.#ownOf(node);
      if (own.atom) atoms.add(own.atom);
      for (const choice of own.choices) choices.add(choice);
    };
    nodes.forEach(visit);
    // A Cat that extends "Cat or Dog" has made that choice.
    const isMade = (choice: Node) =>
      branchesOf(choice).some((branch) => {
        const target = branch.target();
        return target && sources.has(target) && !this.#ownOf(target).choices.includes(choice);
      });
    return { atoms: [...atoms], choices: [...choices].filter((choice) => !isMade(choice)), sources };
  }

  notesOf({ sources }: Terms): Note[] {
    return [...sources].flatMap((node) => this.#ownOf(node).notes);
  }

  /** The schemas that apply together with this one. */
  membersOf(node: Node): Node[] {
    const target = targetOf(node);
    return target && this.#ignoresSiblings ? [target] : [...(target ? [target] : []), ...node.list("allOf")];
  }

  /** Whether all these schemas take null. Undefined if none of them says. */
  takesNull(nodes: readonly Node[]): boolean | undefined {
    return all(nodes.map((node) => this.#takesNull(node)));
  }

  #takesNull(node: Node): boolean | undefined {
    if (!this.#nulls.has(node)) this.#nulls.set(node, undefined).set(node, this.#judgeNull(node));
    return this.#nulls.get(node);
  }

  #judgeNull(node: Node): boolean | undefined {
    const members = this.membersOf(node);
    // Wherever authors write `nullable`, they mean the whole schema.
    const isMark = (member: Node) => isNullable(member) && !this.#ownOf(member).atom && !member.get("$ref");
    if (isNullable(node) || node.list("allOf").some(isMark)) return true;
    const { atom, choices } = this.#ownOf(node);
    const chosen = choices.map((choice) => {
      const verdicts = branchesOf(choice).map((branch) => this.#takesNull(branch));
      return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
    });
    const own = atom ? [typeNamesOf(atom)?.includes("null"), listedIn(atom)?.includes(null)] : [];
    return all([...own, ...chosen, this.takesNull(members)]);
  }

  #ownOf(node: Node): Own {
    let own = this.#own.get(node);
    if (own) return own;
    own = this.#ignoresSiblings && node.target() ? { choices: [], notes: [] } : split(node);
    this.#own.set(node, own);
    // A term is its own only term, so that a shape can be asked for by its terms.
    if (own.atom) this.#own.set(own.atom, { ...own, choices: [] });
    for (const choice of own.choices) this.#own.set(choice, { choices: [choice], notes: [] });
    return own;
  }
}

const isNullable = (node: Node) => node.flag("nullable") || node.flag("x-nullable");

const all = (verdicts: readonly (boolean | undefined)[]) =>
  verdicts.includes(false) ? false : verdicts.includes(true) || undefined;

function targetOf(node: Node): Node | undefined {
  const dynamic = node.text("$dynamicRef");
  if (dynamic !== undefined) return node.source.follow(dynamic, node);
  if (node.text("$recursiveRef") === undefined) return node.resolved() === node ? undefined : node.target();
  let anchor = node;
  while (anchor.parent && !anchor.flag("$recursiveAnchor")) anchor = anchor.parent;
  anchor.referred = true;
  return anchor.parent || anchor.source.label ? anchor : undefined;
}

function split(node: Node): Own {
  const { value } = node;
  if (value === false) return { atom: node.with({ not: {} }), choices: [], notes: [] };
  if (!isFields(value)) {
    const notes =
      value === true || value === null ? [] : [loosened(node, "this is no schema, so any value fits")];
    return { choices: [], notes };
  }
  const notes: Note[] = [];
  const kept = Object.entries(value).filter(([key, given]) => {
    const [isValid] = KEYWORDS.get(key) ?? [];
    if (!isValid) return UNCHECKED.includes(key) || CONDITIONAL.includes(key);
    if (given === null && key !== "const") return false;
    if (!isValid(given)) notes.push(loosened(node, `"${key}" is malformed, and is not checked`));
    return isValid(given);
  });
  const { discriminator } = value;
  const choices = ["oneOf", "anyOf"]
    .filter((key) => node.list(key).length > 0)
    .map((key) => node.with({ [key]: value[key], discriminator }));
  if (discriminator && choices.length === 0) kept.push(["discriminator", discriminator]);
  if (kept.length > 0 && isNullable(node)) kept.push(["nullable", true]);
  return { atom: kept.length > 0 ? node.with(Object.fromEntries(kept)) : undefined, choices, notes };
}
