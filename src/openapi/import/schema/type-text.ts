import type { Binding } from "../code/code.js";
import { docComment, docOf, keyText, literal, WIDTH } from "../code/text.js";
import type { ArrayType, ObjectType, Shape } from "./shape.js";
import { liveOptions } from "./unions.js";
import { fieldsIn, type Variant, type View, viewOfField, type Writing } from "./variant.js";
import { addsNull } from "./zod.js";
import { isRecord } from "./zod-containers.js";
import { isWide } from "./zod-scalars.js";

/** Writes out a schema's type, for one that contains itself. Each type is kept as the options of a union. */
export const typeText =
  (root: Variant, writing: Writing) =>
  (nameOf: (binding: Binding) => string | undefined): string => {
    function used(shape: Shape, view: View, indent: string): string[] {
      const variant = writing.variantOf(shape, view);
      const name = nameOf(variant);
      return name === undefined ? written(variant, indent) : [name];
    }

    const written = ({ shape, view }: Variant, indent: string): string[] => [
      ...new Set([...structure(shape, view, indent), ...(addsNull(shape) ? ["null"] : [])]),
    ];

    function structure({ type, nullable }: Shape, view: View, indent: string): string[] {
      switch (type.kind) {
        case "alias":
          return used(type.target, view, indent);
        case "union":
          return liveOptions(type).flatMap((option) => used(option, view, indent));
        case "values":
          return type.values.map(literal);
        case "never":
          return [nullable ? "null" : type.meant ? "never" : "unknown"];
        case "string":
          return [type.binary && view === "multipart" ? "z.core.File" : "string"];
        case "number":
          return [isWide(type) ? writing.int64 : "number"];
        case "array":
          return [array(type, view, indent)];
        case "object":
          return [object(type, view, indent)];
        default:
          return [type.kind];
      }
    }

    function array({ positions, items, min = 0 }: ArrayType, view: View, indent: string): string {
      const item = (shape: Shape, ...more: string[]) => {
        const options = [...used(shape, view, indent), ...more];
        return options.length > 1 ? `(${options.join(" | ")})` : options.join("");
      };
      const rest = items ? [`${item(items)}[]`] : [];
      if (positions.length === 0) return rest.join("");
      const first = positions.map((shape, index) =>
        index < min ? item(shape) : `${item(shape, "undefined")}?`,
      );
      return `[${[...first, ...rest.map((each) => `...${each}`)].join(", ")}]`;
    }

    function object(type: ObjectType, view: View, indent: string): string {
      const { others, keys } = type;
      if (isRecord(type)) {
        const values =
          typeof others === "object" ? used(others, viewOfField(others, view), indent) : ["unknown"];
        return `{ [key: string]: ${[...values, ...(keys ? ["undefined"] : [])].join(" | ")} }`;
      }
      const inner = `${indent}  `;
      const lines = [...fieldsIn(type, view)].map(([key, { shape, required }]) => {
        const options = [...used(shape, viewOfField(shape, view), inner), ...(required ? [] : ["undefined"])];
        const doc = docComment(docOf(shape.about.description, shape.about.deprecated), inner);
        return `${doc}${inner}${keyText(key)}${required ? "" : "?"}:${union(options, inner)};\n`;
      });
      if (others !== "stripped" && others !== "refused") lines.push(`${inner}[key: string]: unknown;\n`);
      return lines.length > 0 ? `{\n${lines.join("")}${indent}}` : "{ [key: string]: never }";
    }

    return union(written(root, ""), "");
  };

/** What follows a colon or an equals sign. */
function union(options: readonly string[], indent: string): string {
  const line = options.join(" | ");
  const isLong = options.length > 2 && line.length > WIDTH - 30 && !line.includes("\n");
  return isLong ? options.map((option) => `\n${indent}  | ${option}`).join("") : ` ${line}`;
}
