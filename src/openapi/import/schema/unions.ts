import {
  leavesOf,
  type ObjectType,
  type Scalar,
  type Shape,
  type Type,
  typeOf,
  type UnionType,
} from "./shape.js";

/** The options that some value can fit. Narrowing a union's tag leaves the others with none. */
export function liveOptions({ options }: UnionType): readonly Shape[] {
  const isEmpty = (shape: Shape) => typeOf(shape).kind === "never" && !shape.nullable;
  const live = options.filter((option) => {
    const type = typeOf(option);
    return (
      type.kind !== "object" ||
      ![...type.fields.values()].some(({ shape, required }) => required && isEmpty(shape))
    );
  });
  return live.length > 0 ? live : options;
}

function valuesOf(shape: Shape): Scalar[] | undefined {
  const leaves = leavesOf(shape);
  return leaves.every((leaf) => leaf.kind === "values") ? leaves.flatMap(({ values }) => values) : undefined;
}

/** The field whose value tells the options apart, if they are all objects and have one. */
export function tagOf(options: readonly Shape[], preferred: string | undefined): string | undefined {
  const types = options.map(typeOf);
  if (!types.every((type) => type.kind === "object") || options.some(({ nullable }) => nullable))
    return undefined;
  return [...(preferred === undefined ? [] : [preferred]), ...(types[0]?.fields.keys() ?? [])].find((key) => {
    const tags = types.flatMap(({ fields }) => {
      const { shape, required } = fields.get(key) ?? {};
      const isPlain = shape && required && !shape.nullable && !shape.about.readOnly && !shape.about.writeOnly;
      return (isPlain && valuesOf(shape)) || [undefined];
    });
    return !tags.includes(undefined) && new Set(tags).size === tags.length;
  });
}

/** Comparing each pair of more options than this would take too long. */
const MAX_COMPARED = 200;

/** Whether no value is known to fit two of the options. */
export function areApart(options: readonly Shape[]): boolean {
  const values = options.flatMap((option) => valuesOf(option) ?? [undefined]);
  if (!values.includes(undefined)) return new Set(values).size === values.length;
  return (
    options.length <= MAX_COMPARED &&
    options.every((option, index) =>
      options.slice(0, index).every((earlier) => shapesApart(earlier, option, 0)),
    )
  );
}

function shapesApart(a: Shape, b: Shape, depth: number): boolean {
  if (depth > 2 || (a.nullable && b.nullable)) return false;
  const others = leavesOf(b);
  return leavesOf(a).every((x) => others.every((y) => typesApart(x, y, depth)));
}

function typesApart(a: Type, b: Type, depth: number): boolean {
  if (a.kind === "unknown" || b.kind === "unknown") return false;
  if (a.kind === "values")
    return a.values.every((value) => (b.kind === "values" ? !b.values.includes(value) : !mayTake(b, value)));
  if (b.kind === "values") return typesApart(b, a, depth);
  if (a.kind === "object" && b.kind === "object") return demandsMore(a, b, depth) || demandsMore(b, a, depth);
  return a.kind !== b.kind;
}

const mayTake = (type: Type, value: Scalar): boolean => type.kind === typeof value;

/** Whether `a` requires a field that `b` refuses. */
function demandsMore(a: ObjectType, b: ObjectType, depth: number): boolean {
  for (const [key, { shape, required }] of a.fields) {
    const other = b.fields.get(key);
    if (required && (other ? shapesApart(shape, other.shape, depth + 1) : b.others === "refused"))
      return true;
  }
  return false;
}
