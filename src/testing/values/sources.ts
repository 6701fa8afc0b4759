import type { $ZodPipeDef } from "zod/v4/core";
import { after } from "../../codec/awaitable.js";
import { childrenOf, defOf, isOneWay, type Schema, wireSide } from "../../codec/schema.js";
import { sizeOf } from "./bounds.js";
import {
  dictionaries,
  intersections,
  lists,
  objects,
  orElse,
  tuples,
  unions,
  type Walk,
} from "./containers.js";
import { unlessNoExample } from "./examples.js";
import { among, fc, type Values } from "./fast-check.js";
import { filesOf } from "./files.js";
import { atOnce, codecs } from "./fit.js";
import { bigInts, dates, numbers } from "./numbers.js";
import { matching, strings } from "./strings.js";
import { words } from "./vocabulary.js";

/** Where a sender's values for a schema may come from, the most plausible first. Not all that they give fits. */
export function sourcesOf(schema: Schema, name: string, walk: Walk): Values[] {
  const def = defOf(schema);
  switch (def.type) {
    case "string":
      return strings(schema, name);
    case "template_literal":
      return matching(schema._zod.pattern);
    case "number":
      return numbers(schema, name);
    case "bigint":
      return bigInts(schema);
    case "date":
      return dates(schema);
    case "boolean":
      return [fc.boolean()];
    case "file":
      return filesOf(schema);
    case "literal":
    case "enum":
    case "null":
    case "undefined":
      return among([...(schema._zod.values ?? [])]);
    case "void":
      return among([undefined]);
    case "any":
    case "unknown":
    case "transform":
      return [words(), among([null, true, [], {}, [1, "a"], { a: 1 }]), fc.integer(), fc.string()].flat();
    case "object":
      return objects(Object.entries(def.shape), walk);
    case "array": {
      const size = sizeOf(schema);
      return lists(size.min > 0 ? walk.of(def.element) : walk.ifRoom(def.element), size, walk);
    }
    case "tuple":
      return tuples(def, walk);
    case "record":
      return dictionaries(def, walk);
    case "union":
      return unions(def.options, walk);
    case "intersection":
      return intersections(walk.of(def.left), walk.of(def.right));
    case "optional":
    case "default":
    case "prefault":
      return orElse(walk.ifRoom(def.innerType), undefined, walk);
    case "nullable":
      return orElse(walk.ifRoom(def.innerType), null, walk);
    case "pipe":
      return pipes(schema, def, walk);
    default:
      return childrenOf(schema).flatMap((inner) => walk.of(inner) ?? []);
  }
}

/** Either end of a pipe may be the narrower one, or the only one that can be generated. */
function pipes(pipe: Schema, def: $ZodPipeDef, walk: Walk): Values[] {
  const from = (end: Schema) => unlessNoExample(() => [walk.of(end) ?? []].flat());
  const wire = def[wireSide(def)];
  if (wire === def.out) return from(wire);
  // The sender passes what comes before a transform. What comes after it is often that text, read.
  if (isOneWay(pipe)) return [...from(wire), ...from(def.out).map((values) => values.map(spell))];
  const decode = (sent: unknown) =>
    atOnce(() => after(codecs.encoder(wire, "json")(sent), codecs.decoder(pipe, "json")))[0];
  const [decoded, direct] = [from(wire).map((values) => values.map(decode)), from(def.out)];
  return defOf(def.out).type === "date" ? [...direct, ...decoded] : [...decoded, ...direct];
}

function spell(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "object" ? atOnce(() => JSON.stringify(value))[0] : String(value as string);
}
