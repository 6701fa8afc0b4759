import type { Snapshot } from "../family.js";

// A scrape reaches one worker. It sends "scrape" to the primary, which sends "collect" to each worker
// that has sent "join", merges their replies, and replies with the whole.

/** A registry's place among those that a process shares. All processes run the same code, so they agree. */
export type Slot = number;

export interface Question {
  readonly type: "tapir-ts:scrape" | "tapir-ts:collect";
  readonly id: number;
  readonly slot: Slot;
}

interface Reply {
  readonly type: "tapir-ts:reply";
  readonly id: number;
  readonly snapshots?: readonly Snapshot[];
  readonly error?: string;
}

export type Message = Question | Reply | { readonly type: "tapir-ts:join"; readonly slot: Slot };

/** The other end of a channel: a worker, or in a worker `process`. */
export interface Peer {
  send?: ((message: Message, callback: (error: Error | null) => void) => unknown) | undefined;
}

/** The user's own messages travel on the same channel, and may be anything. */
export const isMessage = (value: unknown): value is Message =>
  typeof value === "object" &&
  value !== null &&
  "type" in value &&
  String(value.type).startsWith("tapir-ts:");

const waiting = new Map<number, (reply: Omit<Reply, "type" | "id">) => void>();
let lastId = 0;

/** Without a callback, a closed channel would be an "error" event that ends the process. */
export function tell(peer: Peer, message: Message, onFailure?: (error: Error) => void): void {
  peer.send?.(message, (error) => error && onFailure?.(error));
}

export function ask(
  peer: Peer,
  question: Omit<Question, "id">,
  timeout: { readonly ms: number; readonly message: string },
): Promise<readonly Snapshot[]> {
  const id = ++lastId;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => settle({ error: timeout.message }), timeout.ms).unref();
    function settle({ snapshots, error }: Omit<Reply, "type" | "id">): void {
      clearTimeout(timer);
      waiting.delete(id);
      if (snapshots) resolve(snapshots);
      else reject(new Error(error));
    }
    waiting.set(id, settle);
    tell(peer, { ...question, id }, ({ message }) => settle({ error: message }));
  });
}

export function answer(peer: Peer, { id }: Question, result: Promise<readonly Snapshot[]>): void {
  result.then(
    (snapshots) => tell(peer, { type: "tapir-ts:reply", id, snapshots }),
    (error: unknown) => tell(peer, { type: "tapir-ts:reply", id, error: String(error) }),
  );
}

export function receive(reply: Reply): void {
  waiting.get(reply.id)?.(reply);
}
