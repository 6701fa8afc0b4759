import { type Fields, isFields } from "./node.js";

/** Keys that hold the user's data, where a "$ref" is only text. */
const data =
  /^(example|examples|default|enum|const|links|x-(?!(item-schema|segments-schema|cookies|websocket)$).*)$/;
/** Keys that hold a map, where any word can be a name. */
const maps =
  /^(properties|patternProperties|dependentSchemas|\$defs|definitions|schemas|responses|parameters|headers|requestBodies|securitySchemes|pathItems|callbacks|webhooks|encoding|x-cookies)$/;

export interface Outline {
  /** The objects that have a `$ref`. */
  readonly referrers: Fields[];
  readonly anchors: Map<string, Fields>;
}

export function outline(root: Fields): Outline {
  const referrers: Fields[] = [];
  const anchors = new Map<string, Fields>();
  walk(root, ({ value, isMap }) => {
    if (isMap || !isFields(value)) return;
    if (value.$ref !== undefined) referrers.push(value);
    if (typeof value.$anchor === "string") anchors.set(value.$anchor, value);
  });
  return { referrers, anchors };
}

/** Where an object is, as a JSON pointer that is left unescaped for people to read. */
export function pointerTo(root: Fields, wanted: Fields): string {
  const keys: string[] = [];
  walk(root, (found) => {
    if (found.value !== wanted) return;
    for (let place: Place | undefined = found; place; place = place.parent) keys.unshift(place.key);
  });
  return keys.join("/");
}

/** A short name for each object in `components.schemas`: "Book", "Book.title" or "Book.tags[]". */
export function placesIn(root: Fields): Map<object, string> {
  const schemas = isFields(root.components) ? root.components.schemas : undefined;
  const [places, uses] = [new Map<object, string>(), new Map<unknown, number>()];
  walk(root, ({ value }) => {
    for (const inner of Object.values(value))
      if (typeof inner === "object") uses.set(inner, (uses.get(inner) ?? 0) + 1);
  });
  walk({ schemas }, (place) => {
    const outer = place.parent && places.get(place.parent.value);
    if (place.parent?.value === schemas) places.set(place.value, place.key);
    // What a YAML alias puts in many places has no one name.
    else if (outer !== undefined && uses.get(place.value) === 1)
      places.set(place.value, outer + stepTo(place));
  });
  return places;
}

function stepTo({ key, parent }: Place): string {
  if (parent?.isMap) return `.${key}`;
  return key === "items" ? "[]" : key === "additionalProperties" ? ".*" : "";
}

interface Place {
  readonly value: object;
  readonly key: string;
  readonly isMap: boolean;
  readonly parent?: Place;
}

/** Visits each object once, in order. One may stand in many places, or in itself, as YAML's aliases allow. */
function walk(root: Fields, visit: (place: Place) => void): void {
  const seen = new Set<object>([root]);
  const stack: Place[] = [{ value: root, key: "#", isMap: false }];
  for (let parent = stack.pop(); parent; parent = stack.pop()) {
    visit(parent);
    for (const key of Object.keys(parent.value).reverse()) {
      const value: unknown = Reflect.get(parent.value, key);
      if (typeof value !== "object" || value === null || seen.has(value)) continue;
      if (!parent.isMap && data.test(key)) continue;
      seen.add(value);
      stack.push({ value, key, isMap: !parent.isMap && maps.test(key), parent });
    }
  }
}
