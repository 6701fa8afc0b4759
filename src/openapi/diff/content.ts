import {
  comparePresence,
  compareUnread,
  type Flow,
  keysOfBoth,
  type LocalChange,
  presenceOf,
  senderFirst,
} from "./change.js";
import { compareMedia } from "./media.js";
import { type Content, contentOf, covering, rangesOf } from "./media-types.js";
import type { Node } from "./node.js";
import type { SchemaDiff } from "./schema/index.js";

export function compareRequestBodies(
  schemas: SchemaDiff,
  subject: string,
  flow: Flow,
  before?: Node,
  after?: Node,
): LocalChange[] {
  const unread = compareUnread(subject, before, after);
  if (unread) return unread;
  if ([before, after].every((body) => !body || holdsNothing(body))) return [];
  // A server that takes no body may well refuse one.
  if (before && !after) return [{ breaking: true, message: `${subject} was removed` }];
  const presence = comparePresence(subject, flow, presenceOf(before), presenceOf(after));
  if (!before || !after) return presence;
  return [...presence, ...compareContent(schemas, subject, flow, contentOf(before), contentOf(after))];
}

/** An optional object that may have no fields, which is how some generators write "no body". */
function holdsNothing(body: Node): boolean {
  const isEmpty = (schema: Node | undefined) =>
    schema?.fields.additionalProperties === false &&
    schema.keys().every((key) => ["type", "additionalProperties", "properties"].includes(key)) &&
    schema.entries("properties").length === 0;
  const media = [...contentOf(body).values()];
  return !body.flag("required") && media.length > 0 && media.every((each) => isEmpty(each.child("schema")));
}

/** A client picks the media type both ways, with Content-Type and Accept, so only the loss of one breaks it. */
export function compareContent(
  schemas: SchemaDiff,
  subject: string,
  flow: Flow,
  before: Content,
  after: Content,
): LocalChange[] {
  const [sent, accepted] = senderFirst(flow, before, after);
  const pairs = keysOfBoth(sent, accepted).flatMap((type) => {
    const [ours, theirs] = [covering(sent, type), covering(accepted, type)];
    return ours && theirs ? [{ type, sent: ours, accepted: theirs }] : [];
  });
  const isKept = (type: string) =>
    flow === "in"
      ? covering(after, type)
      : [...after.keys()].some((offered) => rangesOf(offered).includes(type));
  const removed = [...before.keys()].filter((type) => !after.has(type));
  const added = [...after.keys()].filter((type) => !before.has(type));

  const inEachType = pairs.map(({ type, sent, accepted }) => {
    const [was, is] = senderFirst(flow, sent, accepted);
    return { type, changes: compareMedia(schemas, subject, flow, type, was, is) };
  });
  return [
    ...removed.map((type) => ({
      breaking: !isKept(type),
      message: `${subject} is no longer available as ${type}`,
    })),
    ...added.map((type) => ({ breaking: false, message: `${subject} is now available as ${type}` })),
    ...merged(inEachType),
  ];
}

/** A change that every media type has is told once, and any other with its media type. */
function merged(inEachType: { type: string; changes: LocalChange[] }[]): LocalChange[] {
  const seen = new Map<string, { change: LocalChange; types: string[] }>();
  for (const { type, changes } of inEachType) {
    for (const change of changes) {
      const key = `${change.breaking} ${change.message}`;
      seen.set(key, { change, types: [...(seen.get(key)?.types ?? []), type] });
    }
  }
  return [...seen.values()].map(({ change, types }) =>
    types.length === inEachType.length
      ? change
      : { ...change, message: `${change.message} (${types.join(", ")})` },
  );
}
