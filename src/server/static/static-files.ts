import { statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import Negotiator from "negotiator";
import { TapirError } from "../../endpoint/error.js";
import { checkOptionNames } from "../../endpoint/option-names.js";
import { joinPaths, parsePath } from "../../endpoint/path.js";
import type { ServerRequest } from "../../endpoint/shared/context.js";
import { builtIn, type Implemented } from "../../endpoint/shared/implemented.js";
import { ok } from "../../endpoint/shared/result.js";
import { type FileResult, fileBase, fileResult, noSuchFile } from "./file-result.js";
import { type Found, findIn, isServable } from "./folder.js";

/** What `staticFiles` can be given. */
export interface StaticOptions {
  /** The file that stands for its folder. "index.html" by default, and false for none. */
  readonly index?: string | false | undefined;
  /** For a single-page app: the file under the root that answers for a page that isn't there. */
  readonly fallback?: string | undefined;
  /** Whether `app.js.br` or `app.js.gz` is sent for `app.js` to a client that takes it. True by default. */
  readonly precompressed?: boolean | undefined;
  /** For all files, or by a file's path under the root. "no-cache" by default, and always for an index or the fallback. */
  readonly cacheControl?: string | ((path: string) => string) | undefined;
}

const SUFFIXES = { br: ".br", gzip: ".gz" };
const REVALIDATE = "no-cache";

/**
 * Serves a folder under a path, as one GET endpoint that the docs leave out. It serves no dot file.
 *
 * @example
 * ```ts
 * import { serve, staticFiles } from "tapir-ts/server";
 *
 * await serve({ endpoints: staticFiles("/", "dist", { fallback: "index.html" }), port: 8080 });
 * ```
 */
export function staticFiles(path: string, root: string | URL, options: StaticOptions = {}): Implemented {
  checkOptionNames("staticFiles()", options, {
    index: true,
    fallback: true,
    precompressed: true,
    cacheControl: true,
  });
  const { index = "index.html", precompressed = true, cacheControl = REVALIDATE } = options;
  const folder = root instanceof URL ? fileURLToPath(root) : resolve(root);
  const fallback = options.fallback?.replace(/^\.?\//, "").split("/");
  checkSetup(path, root === "" ? "" : folder, index, fallback);

  async function answer(names: string[], request: ServerRequest): Promise<FileResult> {
    if (!names.every(isServable)) throw noSuchFile();
    const found = await findIn(folder, names);
    if (found?.kind === "file") {
      const caching = typeof cacheControl === "string" ? cacheControl : cacheControl(names.join("/"));
      return deliver(names, found, request, caching);
    }
    const page = found && index ? await findIn(folder, [...names, index]) : undefined;
    if (index && page?.kind === "file")
      return redirectToSlash(request) ?? deliver([...names, index], page, request, REVALIDATE);
    return fallBack(names, request);
  }

  /** A missing script or image must stay a 404, so a name with an extension needs a request for a page. */
  async function fallBack(names: string[], request: ServerRequest): Promise<FileResult> {
    const vary = fallback && extname(names.at(-1) ?? "") ? "Accept" : undefined;
    const wanted = fallback && (!vary || request.headers.accept?.includes("text/html"));
    const page = wanted ? await findIn(folder, fallback) : undefined;
    if (!fallback || page?.kind !== "file") throw noSuchFile(vary);
    return deliver(fallback, page, request, REVALIDATE, vary);
  }

  async function deliver(
    names: string[],
    plain: Found,
    request: ServerRequest,
    cacheControl: string,
    varies?: string,
  ): Promise<FileResult> {
    const packed = precompressed ? await findPacked(folder, names, request) : undefined;
    const vary = [varies, precompressed && "Accept-Encoding"].filter(Boolean).join(", ") || undefined;
    return fileResult(
      { file: plain, encoding: undefined, ...packed, name: names.join("/"), cacheControl, vary },
      request,
    );
  }

  // The types can't see the capture in a path that is only known at run time.
  const described = fileBase.get(joinPaths(path, "/{*path}") as "/{*path}");
  return builtIn(described, (input, { request }) => answer(input.path, request));
}

async function findPacked(
  folder: string,
  names: string[],
  { headers }: ServerRequest,
): Promise<{ file: Found; encoding: string } | undefined> {
  const accepted = new Negotiator({ headers }).encodings();
  // In our order, the smaller first: browsers list gzip before br.
  for (const [encoding, suffix] of Object.entries(SUFFIXES)) {
    if (!accepted.some((name) => name.toLowerCase() === encoding)) continue;
    const found = await findIn(folder, [names.join("/") + suffix]);
    if (found?.kind === "file") return { file: found, encoding };
  }
  return undefined;
}

/** A page's relative links need the slash. The location is relative too, so it holds behind any proxy. */
function redirectToSlash({ url }: ServerRequest): FileResult | undefined {
  const [, path = "", query = ""] = /^([^?#]*)(\?[^#]*)?/.exec(url) ?? [];
  const last = path.slice(path.lastIndexOf("/") + 1);
  return last ? ok(301, { location: `./${last}/${query}` }) : undefined;
}

function checkSetup(
  path: string,
  folder: string,
  index: string | false,
  fallback: string[] | undefined,
): void {
  const invalid = (message: string) => new TapirError("INVALID_OPTION", `staticFiles("${path}") ${message}`);
  const statOf = (file: string) => statSync(file, { throwIfNoEntry: false });
  if (parsePath(path).some(({ kind }) => kind !== "literal"))
    throw new TapirError("INVALID_PATH", `The path "${path}" of staticFiles() can't have a parameter.`);
  if (!statOf(folder)?.isDirectory()) throw invalid(`has "${folder}" for its root, which is no folder.`);
  if (index !== false && !(typeof index === "string" && isServable(index)))
    throw invalid('needs an index that is a file\'s name, such as "index.html", or false.');
  if (fallback && !(fallback.every(isServable) && statOf(join(folder, ...fallback))?.isFile()))
    throw invalid(`has "${fallback.join("/")}" for its fallback, which is no file under ${folder}.`);
}
