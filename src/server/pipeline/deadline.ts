import type { Responder } from "./chain.js";
import { Refusal } from "./refusal.js";

/** Answers 503 and aborts the signal if the response isn't ready in time. */
export function withDeadline(handler: Responder, deadlineMs: number): Responder {
  if (deadlineMs >= 2 ** 31) return handler;
  const detail = `No answer within the deadline of ${deadlineMs} ms`;
  return (exchange, done) => {
    let late = false;
    const timer = setTimeout(() => {
      exchange.overdue = late = true;
      const response = exchange.answer(new Refusal("deadline-exceeded", detail));
      exchange.abort(new DOMException(detail, "TimeoutError"));
      done(response, exchange);
    }, deadlineMs);
    handler(exchange, (response) => {
      clearTimeout(timer);
      if (!late) done(response, exchange);
    });
  };
}
