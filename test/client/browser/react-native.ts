// Gives a page the `fetch` and `AbortController` of React Native, and takes away what that lacks.
for (const name of ["fetch", "Headers", "Request", "Response", "ReadableStream", "DOMException"])
  delete globalThis[name];
delete URL.canParse;

require("whatwg-fetch");
const { AbortController, AbortSignal } = require("abort-controller/dist/abort-controller.js");
Object.assign(globalThis, { AbortController, AbortSignal });
require("./page.ts");
