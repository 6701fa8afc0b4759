import { once } from "node:events";
import { basename, dirname, extname } from "node:path";
import type { Readable } from "node:stream";
import send from "@fastify/send";
import * as z from "zod";
import { stream } from "../../endpoint/bodies/stream.js";
import { endpoint } from "../../endpoint/builder.js";
import { header } from "../../endpoint/parts/header.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import { fail, ok } from "../../endpoint/shared/result.js";
import type { Result } from "../../endpoint/values.js";
import { Refusal } from "../pipeline/refusal.js";
import { conditionsOf } from "./conditions.js";
import type { Found } from "./folder.js";

const optional = () => header(z.string().optional());
const caching = {
  etag: optional(),
  "last-modified": optional(),
  "cache-control": optional(),
  vary: optional(),
};
const content = {
  ...caching,
  "content-type": optional(),
  "content-length": optional(),
  "content-encoding": optional(),
  "content-range": optional(),
  "accept-ranges": optional(),
  "x-content-type-options": optional(),
  body: stream({ mediaType: "*/*" }),
};

/** Every way in which a request for a file is answered. */
export const fileBase = endpoint
  .out(200, content)
  .out(206, content)
  .out(301, { location: header(z.string()) })
  .out(304, caching)
  .errorOut(412)
  .errorOut(416, { "content-range": optional() })
  .hidden();

export type FileResult = Result<typeof fileBase>;

/** A file that has been chosen, with what is already known of its response. */
export interface Choice {
  readonly file: Found;
  /** The name that was asked for, which gives the media type. */
  readonly name: string;
  readonly encoding: string | undefined;
  readonly cacheControl: string;
  readonly vary: string | undefined;
}

export const noSuchFile = (vary?: string): Refusal =>
  new Refusal("not-found", "No file has this path", { headers: vary ? { vary } : {} });

/** Answers with the file, or with as much of it as the request's conditions and range ask for. */
export async function fileResult(choice: Choice, request: ServerRequest): Promise<FileResult> {
  const { file, name, encoding, cacheControl, vary } = choice;
  const { path } = file;
  const asked = { method: request.method, headers: conditionsOf(request.headers, file) };
  // Of a request, it reads only the method and the headers.
  const sent = await send(asked as unknown as Readable, encodeURIComponent(basename(path)), {
    root: dirname(path),
    index: false,
  });
  const { statusCode, headers, stream: body } = sent;
  const validators = {
    etag: headers.ETag,
    "last-modified": headers["Last-Modified"],
    "cache-control": cacheControl,
    vary,
  };
  if (statusCode === 304) return ok(304, validators);
  if (statusCode === 412) return fail(412);
  if (statusCode === 416) return fail(416, { "content-range": headers["Content-Range"] });
  if (sent.type !== "file")
    throw sent.type === "error" && statusCode >= 500 ? sent.metadata.error : noSuchFile();
  // A file that can't be read is a 500 now, and not a broken download later.
  if (request.method !== "HEAD") await once(body, "ready");
  const value = {
    ...validators,
    "content-type": mediaTypeOf(name),
    "content-length": String(headers["Content-Length"]),
    "content-encoding": encoding,
    "content-range": headers["Content-Range"],
    "accept-ranges": "bytes",
    "x-content-type-options": "nosniff",
    body,
  };
  return statusCode === 206 ? ok(206, value) : ok(200, value);
}

function mediaTypeOf(name: string): string {
  // Given a whole name, mime would take a file that is called "html" for a page.
  const extension = extname(name).toLowerCase();
  // mime has "application/node" for .cjs, which a browser refuses to run.
  const type = send.mime.getType(extension === ".cjs" ? ".js" : extension) ?? "application/octet-stream";
  return send.isUtf8MimeType(type) ? `${type}; charset=utf-8` : type;
}
