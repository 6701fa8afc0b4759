import type { Codecs } from "../../codec/codecs.js";
import { generatedCodecs } from "../../codec/generated/index.js";

/** What `#codecs` means on Node. All clients share them, so that a client for each user compiles no schema again. */
export const codecs: Codecs = /* @__PURE__ */ generatedCodecs("client");
