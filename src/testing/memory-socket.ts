import { Duplex } from "node:stream";
// Not the global, which a test's fake timers replace.
import { setImmediate } from "node:timers";

/** What may be on its way before a writer has to wait, as in a kernel's buffer. */
const WINDOW_BYTES = 65_536;

const schedule = setImmediate;

type Callback = (error?: Error) => void;

/** One end of a connection that never leaves the process. It has no handle, so it keeps no process alive. */
export class MemorySocket extends Duplex {
  readonly remoteAddress = "127.0.0.1";
  #peer: MemorySocket = this;
  /** Written and not yet delivered. Null is the end. */
  #underWay: (Buffer | null)[] = [];
  #bytesUnderWay = 0;
  #waiting: Callback | undefined;
  #ended = false;

  static pair(): [client: MemorySocket, server: MemorySocket] {
    const [client, server] = [new MemorySocket({ allowHalfOpen: false }), new MemorySocket()];
    client.#peer = server;
    server.#peer = client;
    return [client, server];
  }

  override _write(chunk: Buffer, _encoding: string, written: Callback): void {
    this.#bytesUnderWay += chunk.length;
    // A copy, because a writer may use its buffer again.
    this.#send(Buffer.from(chunk));
    if (this.#hasRoom() && !this.#peer.destroyed) written();
    else this.#waiting = written;
  }

  override _read(): void {
    if (this.#peer.#waiting) schedule(() => this.#peer.#deliver());
  }

  override _final(done: Callback): void {
    this.#send(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#send(null);
    schedule(() => this.#peer.#deliver());
    done(error);
  }

  #hasRoom(): boolean {
    return this.#bytesUnderWay + this.#peer.readableLength < WINDOW_BYTES;
  }

  /** Bytes arrive in a later turn of the event loop, so that an endless stream can't starve the timers. */
  #send(chunk: Buffer | null): void {
    if (this.#ended) return;
    this.#ended = chunk === null;
    if (this.#underWay.push(chunk) === 1) schedule(() => this.#deliver());
  }

  #deliver(): void {
    const peer = this.#peer;
    this.#bytesUnderWay = 0;
    let wanted = peer.readableLength < peer.readableHighWaterMark;
    for (const chunk of this.#underWay.splice(0)) wanted = !peer.destroyed && peer.push(chunk);
    const written = this.#waiting;
    if (!written || !(wanted || peer.destroyed)) return;
    this.#waiting = undefined;
    written(peer.destroyed ? Object.assign(new Error("write EPIPE"), { code: "EPIPE" }) : undefined);
  }

  // What Node's HTTP server, `ws` and undici tune on a socket. None of it applies here.
  setTimeout = () => this;
  setNoDelay = () => this;
  setKeepAlive = () => this;
  ref = () => this;
  unref = () => this;
}
