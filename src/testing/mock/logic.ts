import { isLazy } from "../../client/request/upload.js";
import { findError, type Output } from "../../endpoint/definition.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { AnyLogic } from "../../endpoint/shared/implemented.js";
import { fail, ok } from "../../endpoint/shared/result.js";
import { fc } from "../values/fast-check.js";
import { responder } from "./responder.js";

/** Logic that gives the first success, or the response that `Prefer: code=404, example=gone` asks for. */
export function mockLogic(endpoint: AnyEndpoint, seed: number): AnyLogic {
  const { successes, errors, inputs, method } = endpoint.definition;
  const compile = (output: Output) => ({ status: output.status, make: responder(output, endpoint) });
  const [good, bad] = [successes.map(compile), errors.map(compile)];
  return async (input, { request }) => {
    for (const { key, part } of inputs) if (part.in === "body") await drain(input[key]);
    const { prefer, accept } = request.headers;
    const wanted = Number(preference("code", prefer));
    const wish = {
      input,
      seed: fc.hash(`${seed} ${method} ${request.url}`),
      accept: accept?.toString(),
      example: preference("example", prefer),
    };
    const error = findError(bad, wanted);
    if (error) return fail(wanted, await error.make(wish));
    const success = good.find(({ status }) => status === wanted) ?? good[0];
    return success ? ok(Number(success.status), await success.make(wish)) : ok();
  };
}

/** One preference of a `Prefer` header, by RFC 7240. */
function preference(name: string, header: string | string[] = ""): string | undefined {
  const [, quoted, bare] = new RegExp(`\\b${name}=(?:"([^"]*)"|([^\\s,;]+))`).exec(String(header)) ?? [];
  return quoted ?? bare;
}

/** A stream's items are checked only as they are read. */
async function drain(body: unknown): Promise<void> {
  if (isLazy(body)) for await (const _ of body);
}
