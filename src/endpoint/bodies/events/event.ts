/** One event of an event stream. */
export interface ServerEvent<T> {
  data: T;
  /** What a client that reconnects sends back as `Last-Event-ID`. */
  id?: string | undefined;
  event?: string | undefined;
  /** How many milliseconds a client waits before it reconnects. */
  retry?: number | undefined;
}

/** How far a reader has come in an event stream: all that a client needs to go on from there. */
export interface Progress {
  lastEventId?: string;
  retryMs?: number;
  /** Whether the server has said that it is stopping, or has left out the stream's declared last event. */
  interrupted?: boolean;
}

/** An event stream as it is read. */
export interface EventReading extends AsyncIterableIterator<ServerEvent<unknown>> {
  readonly "~progress": Progress;
  /** The client reaches this code through the stream, so that an API with no events doesn't bundle it. */
  "~resumed"(reconnection: Reconnection): AsyncIterable<ServerEvent<unknown>>;
}

/** How a client opens a stream again. */
export interface Reconnection {
  /** If not, the call could do its work twice, unless an id tells the server where it was. */
  readonly idempotent: boolean;
  /** A connection that stayed open for this long was no failure, even if it gave no event. */
  readonly steadyMs: number;
  mayPass(failure: unknown): boolean;
  /** Throws if no attempt is left. A shutdown is a failure of undefined. */
  wait(progress: Progress, failures: number, failure: unknown): Promise<void>;
  /** Gives undefined if the server says that there are no more events. */
  open(progress: Progress): Promise<EventReading | undefined>;
  close(): void;
}
