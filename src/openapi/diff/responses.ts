import { compareUnread, type Flow, keysOfBoth, type LocalChange, senderFirst } from "./change.js";
import { compareContent } from "./content.js";
import { contentOf } from "./media-types.js";
import type { Node } from "./node.js";
import { compareParameters, cookiesOf, headersOf } from "./parameters.js";
import { isOnlyRefusal, withoutRefusal } from "./refusals.js";
import type { SchemaDiff } from "./schema/index.js";

type Responses = ReadonlyMap<string, Node>;

/** Statuses that tell of a request that doesn't fit the document. */
const refusals = new Set(["400", "401", "406", "408", "413", "415"]);

export function compareResponses(
  schemas: SchemaDiff,
  flow: Flow,
  oldOperation: Node,
  newOperation: Node,
): LocalChange[] {
  const [oldListed, newListed] = [responsesOf(oldOperation), responsesOf(newOperation)];
  const [before, after] = [comparable(oldListed, newListed), comparable(newListed, oldListed)];
  return keysOfBoth(before, after).flatMap((status) => {
    const subject = `the ${status} response`;
    const [was, is] = [covering(before, status), covering(after, status)];
    const inside =
      was && is
        ? compareResponse(schemas, subject, flow, withoutRefusal(was, is), withoutRefusal(is, was))
        : [];
    if (before.has(status) && after.has(status)) return inside;
    const message = `${subject} was ${after.has(status) ? "added" : "removed"}`;
    return [{ breaking: breaksByStatus(status, ...senderFirst(flow, before, after)), message }, ...inside];
  });
}

function responsesOf(operation: Node): Responses {
  const entries = operation.entries("responses", /^x-/);
  return new Map(entries.map(([status, response]) => [status.replace(/xx$/, "XX"), response.resolve()]));
}

const comparable = (own: Responses, other: Responses): Responses =>
  new Map([...own].filter(([status, response]) => other.has(status) || !isOnlyRefusal(response)));

function isSuccess(status: string): boolean {
  return status.startsWith("2");
}

/** Clients take "default" for an error, so it stands for a success only where no other does. */
function covering(responses: Responses, status: string): Node | undefined {
  const declared = responses.get(status) ?? responses.get(`${status[0]}XX`);
  if (declared || (isSuccess(status) && [...responses.keys()].some(isSuccess))) return declared;
  return responses.get("default");
}

/** For a status that only one side declares. */
function breaksByStatus(status: string, sent: Responses, accepted: Responses): boolean {
  const response = sent.get(status);
  if (response) return !covering(accepted, status) && !isRefusal(status, response);
  // One outcome fewer harms no one, unless no success is left that the receiver knows.
  return (
    isSuccess(status) && ![...sent.keys()].some((other) => isSuccess(other) && covering(accepted, other))
  );
}

/** A first optional input brings a 400 with it, which no request gets that was good before. */
function isRefusal(status: string, response: Node): boolean {
  return refusals.has(status) && [...contentOf(response).keys()].join() === "application/problem+json";
}

function compareResponse(
  schemas: SchemaDiff,
  subject: string,
  flow: Flow,
  before: Node,
  after: Node,
): LocalChange[] {
  const unread = compareUnread(subject, before, after);
  if (unread) return unread;
  const [was, is] = [headersOf(before, subject), headersOf(after, subject)];
  return [
    ...compareParameters(schemas, flow, was, is),
    ...compareParameters(schemas, flow, cookiesOf(was, subject), cookiesOf(is, subject)),
    ...compareContent(schemas, subject, flow, contentOf(before), contentOf(after)),
  ];
}
