import type { ApiSource } from "../../endpoint/api.js";
import { verified } from "../../endpoint/verify/verify.js";

/** What `#checks` means on a server, and in a browser during development. */
export const checkApi: (api: ApiSource) => unknown = verified;
