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
  readonly "~progress"?: Progress;
}
