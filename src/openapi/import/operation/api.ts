import { routeKeyOf } from "../../../endpoint/path.js";
import {
  type Binding,
  type Code,
  type Entry,
  imported,
  method,
  noted,
  record,
  reference,
} from "../code/code.js";
import { leftOut, type Note } from "../note.js";
import type { Endpoint } from "./endpoint.js";
import { type Output, withOutput } from "./outputs.js";

/**
 * The record `api`. An endpoint that matches the same requests as an earlier one can't be served beside it,
 * but a client can still call it. Those go into `api2`, `api3` and so on.
 */
export function apiRecordsOf(endpoints: readonly Endpoint[], notes: readonly Note[]): Binding[] {
  const codes = onSharedBases(endpoints);
  const records: Entry[][] = [[]];
  const counts = new Map<string, number>();
  const isPlain = ({ route }: Endpoint) => Number(!/[?#]/.test(route.path));
  const ranks = new Map(
    endpoints
      .toSorted((a, b) => isPlain(b) - isPlain(a))
      .map((endpoint) => {
        const key = `${endpoint.route.method} ${routeKeyOf(endpoint.template.replace(/\/$/, ""))}`;
        const rank = counts.get(key) ?? 0;
        counts.set(key, rank + 1);
        return [endpoint, rank];
      }),
  );
  for (const [endpoint, code] of codes) {
    const [{ route, doc }, rank = 0] = [endpoint, ranks.get(endpoint)];
    const note = leftOut(
      route.node,
      'an operation on the route of another is not in "api", but in "api2" or later',
    );
    (records[rank] ??= []).push({ key: route.key, doc, code: rank > 0 ? noted(code, note) : code });
  }
  return records.map((entries, rank) => ({
    name: rank > 0 ? `api${rank + 1}` : "api",
    section: "api",
    declared: "always",
    code: noted(record(entries), ...(rank > 0 ? [] : notes)),
  }));
}

/** Endpoints with the same credentials get one base, which also has the errors that they all declare. */
function onSharedBases(endpoints: readonly Endpoint[]): Map<Endpoint, Code> {
  const groups = new Map<string, Endpoint[]>();
  for (const endpoint of endpoints) {
    const group = groups.get(endpoint.security.id) ?? [];
    groups.set(endpoint.security.id, group);
    group.push(endpoint);
  }
  const keyOf = outputKeys();
  const bases = new Map([...groups].map(([id, group]) => [id, baseOf(group, keyOf)]));
  return new Map(
    endpoints.map((endpoint) => {
      const { code, errors } = bases.get(endpoint.security.id) as Base;
      const own = endpoint.outputs.filter(({ status }) => !errors.some((error) => error.status === status));
      return [endpoint, endpoint.on(code, own)];
    }),
  );
}

interface Base {
  readonly code: Code;
  readonly errors: readonly Output[];
}

function baseOf(group: readonly Endpoint[], keyOf: (output: Output) => string): Base {
  const [{ security, outputs }, ...others] = group as [Endpoint, ...Endpoint[]];
  const isShared = (error: Output, key = keyOf(error)) =>
    others.every((other) =>
      other.outputs.some((each) => each.status === error.status && keyOf(each) === key),
    );
  const isSecured = security.entries.length > 0;
  // One endpoint shares nothing, but a guard still needs its errors on the base.
  const belongs = ({ status }: Output) =>
    others.length > 0 || (isSecured && (status === 401 || status === 403));
  const errors = outputs.filter((each) => each.isError && belongs(each) && isShared(each));
  const root = imported("endpoint");
  if (!isSecured && errors.length === 0) return { code: root, errors };
  const code = errors.reduce(
    withOutput,
    isSecured ? method(root, "securityIn", record(security.entries)) : root,
  );
  return { code: reference({ name: security.baseName, section: "base", declared: "always", code }), errors };
}

/** Two outputs have one key if their code is the same. */
function outputKeys(): (output: Output) => string {
  const ids = new Map<unknown, number>();
  const replace = (key: string, value: unknown) => {
    if (key === "binding") return ids.get(value) ?? ids.set(value, ids.size).get(value);
    return typeof value === "bigint"
      ? { bigint: String(value) }
      : value instanceof RegExp
        ? String(value)
        : value;
  };
  return (output) => JSON.stringify(output, replace);
}
