import { type Fields, isFields } from "./node.js";

/** Keys that hold the user's data, where a "$ref" is only text. */
const data = /^(example|examples|default|enum|const|links|x-(?!item-schema$|websocket$).*)$/;
/** Keys that hold a map, where any word can be a name. */
const maps =
  /^(properties|patternProperties|dependentSchemas|\$defs|definitions|schemas|responses|parameters|headers|requestBodies|securitySchemes|pathItems|callbacks|webhooks|encoding)$/;

export interface Outline {
  /** The objects that have a `$ref`. */
  readonly referrers: Fields[];
  readonly anchors: Map<string, Fields>;
  /** Where an object is, as a JSON pointer that is left unescaped for people to read. */
  pointerTo(value: object): string;
}

/** Walks a document once. An object may stand in many places, or in itself, as YAML's aliases allow. */
export function outline(root: Fields): Outline {
  const referrers: Fields[] = [];
  const anchors = new Map<string, Fields>();
  const places = new Map<object, { parent?: object; key: string; isMap: boolean }>();
  places.set(root, { key: "#", isMap: false });

  for (const [parent, { isMap }] of places) {
    if (!isMap && isFields(parent)) {
      if (parent.$ref !== undefined) referrers.push(parent);
      if (typeof parent.$anchor === "string") anchors.set(parent.$anchor, parent);
    }
    for (const [key, value] of Object.entries(parent)) {
      if (typeof value !== "object" || value === null || places.has(value)) continue;
      if (isMap || !data.test(key)) places.set(value, { parent, key, isMap: !isMap && maps.test(key) });
    }
  }

  function pointerTo(value: object): string {
    const keys: string[] = [];
    for (let place = places.get(value); place; place = place.parent && places.get(place.parent)) {
      keys.unshift(place.key);
    }
    return keys.join("/");
  }
  return { referrers, anchors, pointerTo };
}
