import { lowerName } from "../identifiers.js";
import { assumed, loosened } from "../note.js";
import { unescaped } from "../source/document.js";
import type { Draft, Parameter, Route } from "./operation.js";

export interface Path {
  readonly template: string;
  /** The path parameters by key. One that has no schema of its own to follow is undefined. */
  readonly captures: ReadonlyMap<string, Parameter | undefined>;
  /** The query that some documents write into the path, as in `/responses?beta=true`. */
  readonly constants: readonly (readonly [name: string, value: string])[];
}

const PLACEHOLDER = /\{([^{}]*)\}/g;

/** `claim` gives out the keys of the endpoint's inputs. */
export function pathOf(
  route: Route,
  parameters: readonly Parameter[],
  claim: (key: string) => string,
  { notes }: Draft,
): Path {
  // A fragment is never sent. It only makes a path's key unique.
  const [, path = "", query = ""] = /^([^?#]*)\??([^#]*)/.exec(route.path) ?? [];
  const captures = new Map<string, Parameter | undefined>();
  const segments = path
    .replace(/^\//, "")
    .split("/")
    .map((segment, index, all) => {
      const names = [...segment.matchAll(PLACEHOLDER)].map(([, name = ""]) => name);
      const [name, another] = names;
      if (name === undefined) return literal(segment);
      const [before, after] = [
        segment.slice(0, segment.indexOf("{")),
        segment.slice(segment.lastIndexOf("}") + 1),
      ];
      const parameter = parameters.find(
        (each) => each.in === "path" && [name, name.replace(/[+*]/g, "")].includes(each.name),
      );
      const isGreedy = /^[+*]|[+*]$/.test(name) || parameter?.node.flag("x-multi-segment");
      const isRest = isGreedy && !another && !before && !after && index === all.length - 1;
      const key = claim(
        !another && /^[\w.-]+$/.test(name) && name !== "__proto__" ? name : asciiName(names.join(" ")),
      );
      if (another) notes.push(loosened(route.node, "several path parameters in one segment are one string"));
      else if (!parameter)
        notes.push(assumed(route.node, "a path parameter that is not declared is a string"));
      captures.set(key, another || isRest ? undefined : parameter);
      return `${literal(before)}{${isRest ? "*" : ""}${key}}${literal(after)}`;
    });
  return { template: `/${segments.join("/")}`, captures, constants: [...new URLSearchParams(query)] };
}

const asciiName = (text: string) => lowerName(text.replace(/[^\w]/g, " "), "parameter");

/** The library takes unescaped text. An escaped slash or brace stays, and so is refused. */
const literal = (text: string) => (/%(2f|7b|7d)/i.test(text) ? text : unescaped(text));
