import type { FastifyReply, FastifyRequest, RouteOptions } from "fastify";
import type { Pipeline, Route } from "../../pipeline/pipeline.js";
import type { OnHead } from "../node/watch-head.js";
import { HookedHost, isClaimed } from "./host.js";

/** Has the interceptors hear of what a hook of the host answers on a route, such as a rate limit's 429. */
export function observeHookAnswers(pipeline: Pipeline, route: Route, options: RouteOptions): RouteOptions {
  if (!pipeline.setup.interceptors.some((interceptor) => "observe" in interceptor)) return options;
  const observe = (HostClass: typeof HookedHost, request: FastifyRequest, reply: FastifyReply) => {
    if (!isClaimed(request)) pipeline.observe(new HostClass(request, reply), route, reply.elapsedTime);
  };
  return {
    ...options,
    // Before the head is written, while the spans of other instrumentation are still open.
    onSend: [
      (request, reply, _payload, done) => {
        observe(HookedHost, request, reply);
        done();
      },
      ...[options.onSend ?? []].flat(),
    ],
    // A hook that writes to Node's response passes no `onSend`.
    onResponse: [
      (request, reply, done) => {
        observe(FinishedHost, request, reply);
        done();
      },
      ...[options.onResponse ?? []].flat(),
    ],
  };
}

/** A response that has gone out already. */
class FinishedHost extends HookedHost {
  #onClose: ((finished: boolean) => void) | undefined;

  override watch(onClose: (finished: boolean) => void): void {
    this.#onClose = onClose;
  }

  override watchHead(onHead: OnHead): void {
    onHead(this.outgoing.statusCode);
    this.#onClose?.(true);
  }
}
