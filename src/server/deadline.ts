import type { Handler } from "./chain.js";
import { Refusal } from "./refusal.js";

/** Answers 503 and aborts the signal if the response isn't ready in time. */
export function withDeadline(handler: Handler, deadlineMs: number): Handler {
  if (deadlineMs >= 2 ** 31) return handler;
  const detail = `No answer within the deadline of ${deadlineMs} ms`;
  return (exchange) => {
    const response = handler(exchange);
    if (!(response instanceof Promise)) return response;
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        exchange.overdue = true;
        resolve(exchange.answer(new Refusal("deadline-exceeded", detail)));
        exchange.abort(new DOMException(detail, "TimeoutError"));
      }, deadlineMs);
      void response.then((ready) => {
        clearTimeout(timer);
        resolve(ready);
      });
    });
  };
}
