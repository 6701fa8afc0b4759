import type { Logger } from "../../endpoint/shared/context.js";
import { nextRequestId } from "./request-id.js";

/** A request's id and its logger, for a host that has neither. */
export class Identity {
  readonly id: string;
  readonly #logger: Logger;
  #log: Logger | undefined;

  constructor(logger: Logger, id = nextRequestId()) {
    this.#logger = logger;
    this.id = id;
  }

  get log(): Logger {
    return (this.#log ??= this.#logger.child({ reqId: this.id }));
  }
}
