import { type Codecs, plainCodecs } from "../../codec/codecs.js";

/** What `#codecs` means outside Node, where a bundle's size counts for more than microseconds in a call. */
export const codecs: Codecs = /* @__PURE__ */ plainCodecs("client");
