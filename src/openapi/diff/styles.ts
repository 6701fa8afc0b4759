import { type Finding, type Flow, keysOfBoth, senderFirst } from "./finding.js";
import { rangesOf } from "./media-types.js";
import type { Node } from "./node.js";

/** How a parameter or a form's field is written, with OpenAPI's defaults filled in. */
export function describeStyle(node: Node | undefined, usual: string, hasMembers = true): string {
  const style = node?.text("style") ?? usual;
  if (!hasMembers) return style === "matrix" || style === "label" ? style : usual;
  const explode = node?.has("explode") ? node.flag("explode") : style === "form";
  return explode && style !== "deepObject" ? `${style} (exploded)` : style;
}

/** How the fields of a form are written. */
export function compareEncodings(subject: string, flow: Flow, before: Node, after: Node): Finding[] {
  const [was, is] = [new Map(before.entries("encoding")), new Map(after.entries("encoding"))];
  const declares = (media: Node, name: string) =>
    media.child("schema")?.resolve().child("properties")?.has(name) ?? true;
  const kept = keysOfBoth(was, is).filter((name) => declares(before, name) && declares(after, name));
  return kept.flatMap((name) => {
    const findings: Finding[] = [];
    const [oldStyle, newStyle] = [describeStyle(was.get(name), "form"), describeStyle(is.get(name), "form")];
    if (oldStyle !== newStyle) {
      findings.push({
        breaking: true,
        message: `${name} in ${subject} changed its style from ${oldStyle} to ${newStyle}`,
      });
    }
    const [oldTypes, newTypes] = [partTypes(was.get(name)), partTypes(is.get(name))];
    if (oldTypes && newTypes && oldTypes.join() !== newTypes.join()) {
      const [sent, accepted] = senderFirst(flow, oldTypes, newTypes);
      findings.push({
        breaking: !sent.every((type) => rangesOf(type).some((range) => accepted.includes(range))),
        message: `${name} in ${subject} changed its media type from ${oldTypes.join(", ")} to ${newTypes.join(", ")}`,
      });
    }
    return findings;
  });
}

function partTypes(encoding: Node | undefined): string[] | undefined {
  return encoding
    ?.text("contentType")
    ?.toLowerCase()
    .split(",")
    .map((type) => type.trim())
    .sort();
}
