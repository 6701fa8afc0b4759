import { nameClaimer, toComponentKey } from "../../names.js";
import { type Code, type Entry, library, method, record, reference } from "../code/code.js";
import { joinWords, lowerName } from "../identifiers.js";
import { leftOut, loosened, type Note } from "../note.js";
import type { Node } from "../source/node.js";
import { type Credential, credentialOf } from "./credentials.js";

/** What an operation asks of its callers. */
export interface Security {
  /** Alike for the operations that can share a base. */
  readonly id: string;
  readonly baseName: string;
  /** The argument of `.securityIn()`. */
  readonly entries: readonly Entry[];
  readonly places: readonly string[];
  readonly scopes: readonly string[];
  readonly notes: readonly Note[];
}

type Scheme = Credential & { readonly key: string };

/** Credentials of which a request has one, or perhaps none. */
interface Slot {
  readonly schemes: readonly Scheme[];
  readonly optional: boolean;
}

/** Gives a function that reads an operation's security. */
export function securityReader(root: Node): (operation: Node) => Security {
  const defined =
    root.get("components")?.resolved().get("securitySchemes") ?? root.get("securityDefinitions");
  const claim = nameClaimer();
  const schemes = new Map<string, Scheme | undefined>();
  for (const [name, node] of defined?.resolved().entries() ?? []) {
    const credential = credentialOf(node.resolved());
    const key = claim(name === "__proto__" ? "proto" : toComponentKey(name));
    const binding =
      credential &&
      ({
        name: `${lowerName(name)}Scheme`,
        section: "part",
        declared: "if shared",
        code: credential.code,
      } as const);
    schemes.set(name, binding && { key, place: credential.place, code: reference(binding) });
  }
  return (operation) => {
    const owner = operation.get("security") ? operation : root;
    const notes: Note[] = [];
    const requirements = owner.list("security").flatMap((node) => {
      const names = node.entries().map(([name]) => name);
      for (const name of names.filter((each) => !schemes.get(each)))
        notes.push(
          leftOut(
            node,
            `the security scheme "${name}", which ${schemes.has(name) ? "the library can't carry" : "is not defined"}`,
          ),
        );
      const known = names.flatMap((name) => schemes.get(name) ?? []);
      return known.length > 0 || names.length === 0
        ? [{ known, scopes: names.flatMap((name) => node.texts(name)) }]
        : [];
    });
    const slots = slotsOf(
      requirements.map(({ known }) => known),
      () =>
        notes.push(
          loosened(owner.get("security") ?? owner, "these combinations of credentials are left to the guard"),
        ),
    );
    const scoped = new Set(
      requirements
        .filter(({ scopes }) => scopes.length > 0)
        .map(({ scopes }) => [...new Set(scopes)].sort().join(" ")),
    );
    if (scoped.size > 1)
      notes.push(leftOut(owner.get("security") ?? owner, "the scopes of all but the first alternative"));
    const scopes = [...new Set(requirements.find((each) => each.scopes.length > 0)?.scopes)];
    return { ...describe(slots), scopes, notes };
  };
}

/** OpenAPI lists combinations. The library takes some credentials that are all needed, and a choice of others. */
function slotsOf(requirements: readonly (readonly Scheme[])[], onLoosened: () => void): Slot[] {
  const optional = requirements.some((each) => each.length === 0);
  const all = [...new Set(requirements.flat())];
  const common = all.filter((scheme) => requirements.every((each) => each.includes(scheme)));
  const rests = requirements.map((each) => each.filter((scheme) => !common.includes(scheme)));
  const choice = { schemes: [...new Set(rests.flat())], optional: rests.some((rest) => rest.length === 0) };
  const exact = [
    ...common.map((scheme) => ({ schemes: [scheme], optional })),
    ...(choice.schemes.length > 0 ? [choice] : []),
  ];
  const places = exact.flatMap(({ schemes }) => [...new Set(schemes.map(({ place }) => place))]);
  if (rests.every((rest) => rest.length <= 1) && new Set(places).size === places.length) return exact;
  onLoosened();
  return [...new Set(places)].map((place) => ({
    schemes: all.filter((scheme) => scheme.place === place),
    optional: true,
  }));
}

function describe(slots: readonly Slot[]): Omit<Security, "scopes" | "notes"> {
  const schemes = slots.flatMap((slot) => slot.schemes);
  const claim = nameClaimer();
  for (const { key } of schemes) claim(key);
  const entries = slots.map(({ schemes: choices, optional }): Entry => {
    const [first, second] = choices;
    const { key, code }: { key: string; code: Code } =
      first && !second ? first : { key: claim("credential"), code: library("auth.anyOf", record(choices)) };
    return { key, code: optional ? method(code, "optional") : code };
  });
  const words = slots.map(
    (slot) => (slot.optional ? "Optional" : "") + slot.schemes.map(({ key }) => joinWords(key)).join("Or"),
  );
  return {
    id: JSON.stringify(slots.map((slot) => [slot.optional, ...slot.schemes.map(({ key }) => key)])),
    baseName: slots.length > 0 ? `with${words.join("And") || "Credential"}` : "base",
    entries,
    places: schemes.map(({ place }) => place),
  };
}
