import * as z from "zod";
import { bytes } from "../../endpoint/bodies/bytes.js";
import { inUtf8 } from "../../endpoint/bodies/media-type.js";
import { endpoint } from "../../endpoint/builder.js";
import { header } from "../../endpoint/parts/header.js";
import { builtIn, type Implemented } from "../../endpoint/shared/implemented.js";
import { ok } from "../../endpoint/shared/result.js";

/** Fixed content, made at the first request for it. A browser keeps it, and asks each time if it has changed. */
export function asset(path: string, mediaType: string, load: () => string | Promise<string>): Implemented {
  const validators = { etag: header(z.string()), caching: header("cache-control", z.string()) };
  const described = endpoint
    .get(path)
    .in({ known: header("if-none-match", z.string().optional()) })
    .out({
      ...validators,
      body: bytes({ mediaType: mediaType.startsWith("text/") ? inUtf8(mediaType) : mediaType }),
    })
    .out(304, validators)
    .hidden();
  let loaded: { body: Uint8Array; etag: string } | undefined;
  return builtIn(described, async ({ known }) => {
    const { body, etag } = (loaded ??= await tagged(await load()));
    const headers = { etag, caching: "no-cache" };
    return known?.includes(etag) ? ok(304, headers) : ok({ ...headers, body });
  });
}

async function tagged(content: string): Promise<{ body: Uint8Array; etag: string }> {
  const body = new TextEncoder().encode(content);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", body));
  return { body, etag: `"${btoa(String.fromCharCode(...digest))}"` };
}
