import type { Responder } from "./chain.js";
import { Refusal } from "./refusal.js";

/** Answers 503 and aborts the signal if the response isn't ready in time. */
export function withDeadline(steps: Responder, deadlineMs: number): Responder {
  if (deadlineMs >= 2 ** 31) return steps;
  const detail = `No answer within the deadline of ${deadlineMs} ms`;
  return (exchange, done) => {
    let release: (() => void) | undefined;
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      const response = exchange.answer(new Refusal("deadline-exceeded", detail));
      exchange.giveUp(detail);
      exchange.host.keepAlive?.(new Promise<void>((resolve) => (release = resolve)));
      done(response, exchange);
    }, deadlineMs);
    steps(exchange, (response) => {
      clearTimeout(timer);
      if (late) release?.();
      else done(response, exchange);
    });
  };
}
