// What this runtime's `fetch` can do. Each is found out by making a request that is never sent.

function requestWith(init: () => RequestInit & { duplex?: "half" }): Request | undefined {
  try {
    return new Request("http://localhost", init());
  } catch {
    return undefined;
  }
}

/** A browser drops a header that scripts may not set, without a word. */
export const dropsHeader = (name: string, value: string): boolean =>
  requestWith(() => ({ headers: [[name, value]] }))?.headers.has(name) === false;

let guarded: boolean | undefined;

/** By what `fetch` allows, since a worker has no `document`, and a test's fake DOM has one. */
export const isBrowser = (): boolean => (guarded ??= dropsHeader("cookie", "a=b"));

/** Where it doesn't, the stream is taken for text. */
export function streamsUploads(): boolean {
  const request = requestWith(() => ({ method: "POST", body: new ReadableStream(), duplex: "half" }));
  return Boolean(request?.body && !request.headers.has("content-type"));
}

/** workerd takes a header as text and sends it in UTF-8, where the standard takes one character for each byte. */
export const encodesHeaders = (): boolean => requestWith(() => ({ headers: { a: "€" } })) !== undefined;

/** workerd rejects this setting. */
export const canRefuseRedirects = (): boolean => requestWith(() => ({ redirect: "error" })) !== undefined;
