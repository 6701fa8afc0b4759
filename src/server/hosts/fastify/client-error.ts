import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { PROBLEM_MEDIA_TYPE, type Problem } from "../../../endpoint/shared/problem.js";
import { Refusal } from "../../pipeline/refusal.js";

/** How long a client whose headers are too large has to finish sending them, and so to see the answer. */
const LINGER_MS = 2000;

/** Refuses what Node can't read as a request. There is no exchange, so no interceptor and no `onRefusal`. */
export function answerClientError(
  { code }: { code: string },
  // Node's own name for the response that the socket is carrying.
  socket: Socket & { _httpMessage?: ServerResponse | null },
): void {
  const overflow = code === "HPE_HEADER_OVERFLOW";
  // Node reports the overflow again for each further piece.
  if (overflow && socket.writableEnded) return;
  if (socket.writable && !socket._httpMessage?.headersSent) socket.write(print(problemOf(code)));
  if (!overflow || socket._httpMessage) return void socket.destroy();
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  socket.end().once("close", () => clearTimeout(timer));
}

function problemOf(code: string): Problem {
  if (code === "ERR_HTTP_REQUEST_TIMEOUT")
    return new Refusal("request-timeout", "The request did not arrive in time").problem;
  if (code !== "HPE_HEADER_OVERFLOW") return new Refusal("invalid-input", "Not a valid HTTP request").problem;
  const { problem } = new Refusal("too-large", "The URL and the headers are over the server's limit");
  return { ...problem, status: 431, title: "Request Header Fields Too Large" };
}

function print(problem: Problem): string {
  const body = JSON.stringify(problem);
  return [
    `HTTP/1.1 ${problem.status} ${problem.title}`,
    `content-type: ${PROBLEM_MEDIA_TYPE}`,
    `content-length: ${body.length}`,
    "connection: close",
    "",
    body,
  ].join("\r\n");
}
