import { bodyOf, type Definition, findError, type Output } from "../../endpoint/definition.js";
import type { SetCookie } from "../../endpoint/parts/set-cookie.js";
import { isEqual } from "../equal.js";
import { sortedRecord } from "../names.js";
import { anyOf } from "../schema/json-schema.js";
import { type Content, contentOf, fileNameHeader } from "./content.js";
import { examplesIn } from "./examples.js";
import { describeParameter, hasHeader } from "./parameters.js";
import { type DocumentedRefusal, PROBLEM_BODY, type RefusalOptions, refusalsOf } from "./refusals.js";
import { type Scope, type Scopes, unlessEmpty } from "./scope.js";
import { STATUS_NAMES } from "./status-names.js";

interface Response {
  readonly description: string;
  readonly headers?: Readonly<Record<string, object | undefined>> | undefined;
  readonly content?: Content | undefined;
  /** `true` if only a refusal puts the status here. Else the media types that a refusal adds, and shares. */
  readonly "x-refusal"?: true | { readonly adds: string[] | undefined; readonly joins: string[] | undefined };
}

const CHALLENGE = {
  "WWW-Authenticate": { description: "The ways to authenticate.", schema: { type: "string" } },
};

const ONLY_REFUSAL = { "x-refusal": true } as const;

/** Describes the responses of each endpoint. Refusals are alike everywhere, so they are shared. */
export class Responses {
  readonly #shared = new Map<string, Response>();
  readonly #scopes: Scopes;
  readonly #options: RefusalOptions | false;

  constructor(scopes: Scopes, options: RefusalOptions | false) {
    this.#scopes = scopes;
    this.#options = options;
  }

  /** What belongs in `components.responses`. */
  get shared(): Record<string, Response> {
    return sortedRecord(this.#shared);
  }

  of(definition: Definition, hint: string): Record<string, object> {
    const { method, successes, errors, security } = definition;
    const declared = (output: Output, status = output.status): Response => {
      const scope = this.#scopes("response", hint + (successes.includes(output) ? "Response" : "Error"));
      const challenges =
        status === 401 && security.length > 0 && !hasHeader(output.slots, "www-authenticate");
      return responseOf(output, status, scope, challenges ? CHALLENGE : {});
    };
    const sent = (response: Response) => (method === "HEAD" ? { ...response, content: undefined } : response);
    const responses = new Map<string, object>(
      [...successes, ...errors].map((output) => [String(output.status), sent(declared(output))]),
    );
    for (const refusal of this.#options ? refusalsOf(definition, this.#options) : []) {
      // A status of its own hides its range, so it has to tell of the range's error too.
      const error = findError(errors, refusal.status);
      const response = error ? merge(declared(error, refusal.status), this.#refusal(refusal)) : undefined;
      const marked =
        error?.status === refusal.status ? response : response && { ...response, ...ONLY_REFUSAL };
      const own = marked ?? (method === "HEAD" ? this.#refusal(refusal) : undefined);
      responses.set(String(refusal.status), own ? sent(own) : this.#reference(refusal));
    }
    return sortedRecord(responses);
  }

  #reference(refusal: DocumentedRefusal): object {
    const { name } = refusal;
    if (!this.#shared.has(name)) this.#shared.set(name, this.#refusal(refusal));
    return { $ref: `#/components/responses/${name}` };
  }

  #refusal({ type, title, status, description }: DocumentedRefusal): Response {
    const { body = PROBLEM_BODY } = this.#options || {};
    const example = body === PROBLEM_BODY ? { type, title, status } : undefined;
    const content = contentOf(body, this.#scopes("response", "Refusal"), () => ({ example }));
    return { description, headers: status === 401 ? CHALLENGE : undefined, content, ...ONLY_REFUSAL };
  }
}

function responseOf(
  output: Output,
  status: Output["status"],
  scope: Scope,
  more: Response["headers"],
): Response {
  const body = bodyOf(output.slots);
  const content =
    body && contentOf(body, scope, (format) => ({ examples: examplesIn(format, output.examples) }));
  const [first] = Object.values(content ?? {});
  return {
    description:
      output.description ?? first?.schema?.description ?? STATUS_NAMES[status] ?? `Status ${status}`,
    headers: unlessEmpty({ ...headersOf(output, scope), ...more }),
    content,
  };
}

function headersOf({ slots }: Output, scope: Scope): Response["headers"] {
  const headers = slots.flatMap(({ name, part }) =>
    // OpenAPI ignores a Content-Type among the headers.
    part.in === "header" && name.toLowerCase() !== "content-type"
      ? [[name, describeParameter(name, part, scope)] as const]
      : [],
  );
  const cookies = slots.flatMap(({ part }) => (part.in === "set-cookie" ? part : []));
  const fileName = hasHeader(slots, "content-disposition") ? undefined : fileNameHeader(bodyOf(slots));
  return {
    ...Object.fromEntries(headers),
    ...(fileName && { "Content-Disposition": fileName }),
    ...(cookies.length > 0 && { "Set-Cookie": setCookieHeader(cookies, scope) }),
  };
}

/** OpenAPI has one header for all cookies, so an extension describes each as if it were a header. */
function setCookieHeader(cookies: readonly SetCookie[], scope: Scope): object {
  const described = cookies.map(
    ({ name, schema }) =>
      [
        name,
        describeParameter(name, { in: "cookie", schema, style: "form", explode: false }, scope),
      ] as const,
  );
  return {
    description: `Sets ${cookies.map(({ name }) => `\`${name}\``).join(", ")}, each on a line of its own.`,
    required: described.some(([, { required }]) => required) || undefined,
    schema: { type: "string" },
    "x-cookies": Object.fromEntries(described),
  };
}

/** A status that the logic and the server can both give. Only the logic sends the declared headers. */
function merge(declared: Response, refusal: Response): Response {
  const headers = Object.entries({ ...refusal.headers, ...declared.headers }).map(
    ([name, header]) => [name, { ...header, required: undefined }] as const,
  );
  const content = { ...declared.content };
  const [adds, joins]: [string[], string[]] = [[], []];
  for (const [type, media] of Object.entries(refusal.content ?? {})) {
    const own = content[type];
    if (!own) {
      adds.push(type);
      content[type] = media;
    } else if (!isEqual(own.schema, media.schema)) {
      joins.push(type);
      content[type] = { ...own, schema: anyOf([own.schema ?? {}, media.schema ?? {}]) };
    }
  }
  return {
    description: `${declared.description.replace(/\.$/, "")}. Or a refusal: ${refusal.description}`,
    headers: unlessEmpty(Object.fromEntries(headers)),
    content,
    "x-refusal": { adds: unlessEmpty(adds), joins: unlessEmpty(joins) },
  };
}
