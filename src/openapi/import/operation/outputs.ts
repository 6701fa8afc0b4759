import { nameClaimer } from "../../names.js";
import { type Code, data, type Entry, method, noted, options, record } from "../code/code.js";
import { decoded, isSoundOutput } from "../code/trials.js";
import { lowerName } from "../identifiers.js";
import { assumed, leftOut, type Note, tally } from "../note.js";
import { traitsOf } from "../schema/traits.js";
import { type BodyUse, bodyCode, type Format, formatsOf } from "./bodies.js";
import type { Response, Route } from "./operation.js";
import { keyOf, type Parameters } from "./parameters.js";

/** One call of `.out()` or `.errorOut()`. */
export interface Output {
  readonly status: number | string;
  readonly isError: boolean;
  readonly parts: Code | undefined;
  readonly words: Code | undefined;
  readonly notes: readonly Note[];
}

type Use = Omit<BodyUse, "view" | "required"> & { readonly parameters: Parameters };

export function outputsOf(route: Route, responses: readonly Response[], use: Use): Output[] {
  const byStatus = new Map<number | string, Response>();
  for (const response of responses) {
    const status = response.status.replace(/xx$/i, "XX");
    if (/^[2-5]\d\d$/.test(status)) byStatus.set(Number(status), response);
    else if (/^([45]XX|default)$/.test(status)) byStatus.set(status, response);
    else if (status === "2XX" && !responses.some((other) => other.status === "200")) {
      byStatus.set(200, response);
      use.notes.push(assumed(response.node, "the status 2XX is 200"));
    } else use.notes.push(leftOut(response.node, `a response with the status ${status}`));
  }
  const statuses = [...byStatus.keys()].map(Number);
  // Beside a success, a redirect is not what the caller asked for.
  const firstError = statuses.some((status) => status < 300) ? 300 : 400;
  const fallback = byStatus.get("default");
  if (!statuses.some((status) => status < firstError)) {
    byStatus.set(200, fallback ?? { node: route.node.with({}), status: "200", headers: [], media: [] });
    const message = fallback
      ? 'with no success declared, "default" is also that of 200'
      : "with no success declared, it is 200 with no body";
    use.notes.push(assumed(route.node, message));
  }
  return [...byStatus]
    .map(([status, response]) => outputOf(status, !(Number(status) < firstError), response, use))
    .sort((a, b) => Number(a.isError) - Number(b.isError));
}

function outputOf(status: number | string, isError: boolean, response: Response, outer: Use): Output {
  const use = { ...outer, hint: `${outer.hint}${isError ? "Error" : "Response"}`, notes: [] as Note[] };
  const { node, media } = response;
  const isBodiless = [204, 205, 304].includes(Number(status));
  if (isBodiless && media.some(({ schema }) => schema))
    use.notes.push(leftOut(node, `the body of a ${status} response, which can't have one`));
  if (node.entries("links").length > 0) use.notes.push(leftOut(node, "links"));
  const formats = formatsOf(isBodiless ? [] : media, { ...use, view: "response", required: true });
  const body = bodyCode(formats);
  const claim = nameClaimer();
  const first: Entry[] = body ? [{ key: claim("body"), code: body }] : [];
  const headers = [...new Map(response.headers.map((header) => [header.name.toLowerCase(), header]))]
    // OpenAPI says to ignore this one.
    .filter(([name]) => name !== "content-type")
    .flatMap(
      ([, header]) => use.parameters.part(header, claim(lowerName(keyOf(header))), "response", use) ?? [],
    );
  const description = (node.text("description") ?? node.text("summary"))?.trim() || undefined;
  const words = options({ description, examples: body && examplesOf(formats, body, use.notes) });
  return {
    status,
    isError,
    parts: headers.length > 0 ? record([...first, ...headers]) : body,
    words,
    notes: use.notes,
  };
}

function examplesOf(formats: readonly Format[], body: Code, notes: Note[]): Code | undefined {
  const entries = new Map<string, Entry>();
  for (const { media, schema, shape } of formats) {
    if (shape && traitsOf(shape).shadowing) {
      notes.push(
        ...media.examples.map(([, node]) => leftOut(node, "an example that the compiler might refuse")),
      );
      continue;
    }
    for (const [key, example] of schema ? media.examples : []) {
      const fitting = schema && decoded(schema, example);
      const entry = fitting && { key, code: data(fitting.value) };
      if (!entry || !isSoundOutput(body, options({ examples: record([entry]) })))
        notes.push(tally("example", example));
      else if (!entries.has(key)) entries.set(key, entry);
    }
  }
  return entries.size > 0 ? record([...entries.values()]) : undefined;
}

export function withOutput(endpoint: Code, { status, isError, parts, words, notes }: Output): Code {
  const args = !isError && status === 200 && parts ? [parts, words] : [status, parts, words];
  return noted(method(endpoint, isError ? "errorOut" : "out", ...args), ...notes);
}
