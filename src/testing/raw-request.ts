import { toReadableStream } from "../endpoint/bodies/lazy.js";
import { TapirError } from "../endpoint/error.js";
import { dispatcherOf, ORIGIN } from "./test-client.js";

const BODILESS = [204, 205, 304];

/**
 * Sends a request that no type checks to the server of a `testClient`, to test a refusal. The path is sent
 * as it is written. The client's headers and credentials are not added, and no redirect is followed.
 *
 * @example
 * ```ts
 * import type { Implemented } from "tapir-ts/server";
 * import { rawRequest, testClient } from "tapir-ts/testing";
 *
 * declare const books: Implemented;
 *
 * const response = await rawRequest(testClient({}, books), "/books/not-a-number");
 * console.log(response.status, await response.json());
 * ```
 */
export async function rawRequest(
  client: AsyncDisposable,
  path: string,
  { method = "GET", headers, body, signal }: Pick<RequestInit, "method" | "headers" | "body" | "signal"> = {},
): Promise<Response> {
  const dispatcher = dispatcherOf(client);
  if (!/^\/[!-~]*$/.test(path))
    throw new TapirError("INVALID_OPTION", 'rawRequest() takes an escaped path, such as "/books?q=a%20b".');
  // A `Response` spells a form, and names its type, as `fetch` would.
  const spelled = new Response(body, headers && { headers });
  const whole =
    body && !(body instanceof ReadableStream) ? new Uint8Array(await spelled.arrayBuffer()) : body;
  const response = await dispatcher.request({
    origin: ORIGIN,
    path,
    method: method.toUpperCase(),
    headers: Object.fromEntries(spelled.headers),
    // undici also takes an async iterable, which its types leave out.
    body: (whole || null) as Uint8Array | null,
    signal,
  });
  const { statusCode: status } = response;
  const lines = Object.entries(response.headers).flatMap(([name, value = []]) =>
    [value].flat().map((text): [string, string] => [name, text]),
  );
  // Whoever reads the body hears of its failure. If no one does, it must not end the process.
  response.body.on("error", () => {});
  const content = BODILESS.includes(status) ? null : toReadableStream(response.body);
  return new Response(content, { status, headers: lines });
}
