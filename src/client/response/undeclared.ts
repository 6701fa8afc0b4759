import { essenceOf } from "../../endpoint/bodies/media-type.js";
import type { AnyEndpoint } from "../../endpoint/endpoint.js";
import type { ClientResponse } from "../../endpoint/shared/client-interceptor.js";
import { PROBLEM_MEDIA_TYPE, type Problem, REFUSAL_TYPE_PREFIX } from "../../endpoint/shared/problem.js";
import type { Content } from "../../endpoint/wire/message.js";
import { ClientError } from "../error.js";

// The responses that an endpoint doesn't declare: refusals, and other statuses.

const EXCERPT_LENGTH = 2048;
const EXCERPT_WAIT_MS = 1000;

export const mayBeRefusal = (response: ClientResponse): boolean =>
  response.status >= 400 && essenceOf(response.header("content-type") ?? "") === PROBLEM_MEDIA_TYPE;

export async function throwIfRefusal(
  endpoint: AnyEndpoint,
  response: ClientResponse,
  content: Content,
): Promise<void> {
  const problem = refusalIn(await content.bytes());
  if (!problem) return;
  const { status, headers } = response;
  const reason = problem.detail ?? problem.title;
  throw new ClientError("refused", `was refused with ${status}: ${reason}`, {
    endpoint,
    status,
    headers,
    problem,
  });
}

function refusalIn(bytes: Uint8Array): Problem | undefined {
  try {
    const problem: Problem = JSON.parse(new TextDecoder().decode(bytes));
    return problem.type.startsWith(REFUSAL_TYPE_PREFIX) ? problem : undefined;
  } catch {
    return undefined;
  }
}

export async function undeclaredStatus(
  endpoint: AnyEndpoint,
  response: ClientResponse,
  content: Content,
): Promise<ClientError> {
  const { status, headers } = response;
  const decoder = new TextDecoder();
  // The status is the news. A body that is slow, endless or broken must not keep it from the caller.
  const timer = setTimeout(() => response.discard(), EXCERPT_WAIT_MS);
  let text = "";
  try {
    for await (const chunk of content.chunks()) {
      text += decoder.decode(chunk, { stream: true });
      if (text.length >= EXCERPT_LENGTH) break;
    }
  } catch {}
  clearTimeout(timer);
  const body = text.slice(0, EXCERPT_LENGTH);
  return new ClientError("status", `got the undeclared status ${status}`, {
    endpoint,
    status,
    headers,
    body,
  });
}
