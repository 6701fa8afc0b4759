import type { IncomingMessage, Server, ServerResponse } from "node:http";

const invitations = new WeakMap<IncomingMessage, () => void>();

/**
 * Node answers `Expect: 100-continue` before it has looked at the request. This has the 100 wait until
 * something reads the body, so that a refusal comes in its place (RFC 9110, section 10.1.1).
 */
export function deferContinue(server: Server): void {
  if (server.listenerCount("checkContinue") > 0) return;
  server.on("checkContinue", (request: IncomingMessage, response: ServerResponse) => {
    invitations.set(request, () => response.headersSent || response.writeContinue());
    const read = request._read.bind(request);
    request._read = (size) => {
      inviteBody(request);
      read(size);
    };
    server.emit("request", request, response);
  });
}

/** Sends the 100, if the client still waits for one. */
export function inviteBody(request: IncomingMessage): void {
  invitations.get(request)?.();
  invitations.delete(request);
}
