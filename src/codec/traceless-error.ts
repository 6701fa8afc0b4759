function Traceless(this: { message: string }, message: string): void {
  this.message = message;
}
Traceless.prototype = Error.prototype;

/**
 * The base of errors that are ordinary answers, such as a 400. One is an `instanceof Error`, but takes no
 * stack trace, which would cost more than all the rest of its request.
 */
// The types have no way to say that a plain function is a constructor.
export const TracelessError = Traceless as unknown as new (message: string) => Error;
