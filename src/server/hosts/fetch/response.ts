import type { ServerResponse } from "../../../endpoint/shared/interceptor.js";
import type { OutgoingBody } from "../../pipeline/host.js";
import { labelled } from "../../pipeline/response/content-type.js";
import { signOfFailure, withLength } from "./workerd.js";

/** A middleware may drop a response without cancelling its body. Only the wait for a first read shows that. */
const UNREAD_MS = 30_000;

const encoder = new TextEncoder();

export function responseOf(
  { status, headers }: ServerResponse,
  body: string | Uint8Array | ReadableStream<Uint8Array> | undefined,
  sendsBody: boolean,
): Response {
  const head = labelled(status, headers, body);
  if (!sendsBody && status === 200 && (typeof body === "string" || body instanceof Uint8Array))
    head["content-length"] = String(bytesOf(body).length);
  const init: ResponseInit & { encodeBody?: "manual" } = { status, headers: linesOf(head) };
  // A Worker would compress such a body once more.
  if ("content-encoding" in head) init.encodeBody = "manual";
  // A body's bytes are never shared memory.
  return new Response(sendsBody ? (body as BodyInit | undefined) : undefined, init);
}

/** A record can't hold a header twice, and cookies can't be joined. */
function linesOf(headers: ServerResponse["headers"]): HeadersInit {
  for (const name in headers) {
    if (typeof headers[name] === "string") continue;
    return Object.entries(headers).flatMap(([key, values]) =>
      [values].flat().map((value): [string, string] => [key, value]),
    );
  }
  return headers as Record<string, string>;
}

const bytesOf = (chunk: string | Uint8Array) => (typeof chunk === "string" ? encoder.encode(chunk) : chunk);

/** `onClose` is told whether the runtime took the body to its end. */
export function streamOf(
  body: OutgoingBody,
  headers: ServerResponse["headers"],
  onClose: (finished: boolean) => void,
): ReadableStream<Uint8Array> {
  let failed = false;
  let unread: ReturnType<typeof setTimeout> | undefined;
  const breakOff = (controller: ReadableStreamDefaultController) => {
    // The cause is in the log. A runtime may print this one, or show it to the client.
    controller.error(new Error("The response's body failed"));
    onClose(false);
  };
  const source: UnderlyingDefaultSource<Uint8Array> = {
    start(controller) {
      unread = setTimeout(breakOff, UNREAD_MS, controller);
      // Where a timer can keep the process alive, this one must not.
      unread.unref?.();
    },
    async pull(controller) {
      clearTimeout(unread);
      if (failed) return breakOff(controller);
      try {
        const chunk = await body.read();
        if (chunk !== undefined) return controller.enqueue(bytesOf(chunk));
        controller.close();
        onClose(true);
      } catch {
        failed = true;
        const sign = signOfFailure(headers);
        if (sign) controller.enqueue(bytesOf(sign));
        else breakOff(controller);
      }
    },
    cancel() {
      clearTimeout(unread);
      onClose(false);
    },
  };
  return withLength(new ReadableStream(source, { highWaterMark: 0 }), headers);
}
