import { realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";

/** Something in a folder, by the path that it has once every link is followed. */
export interface Found {
  readonly path: string;
  readonly kind: "file" | "folder";
  readonly size: number;
  readonly modified: Date;
}

const ABSENT = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "EINVAL"]);
/** What would make one name into more than one, or on Windows into a stream or a short name. */
const SPECIAL = sep === "/" ? /[/\\]/ : /[/\\:]|~\d/;

/** Whether a name may be asked for. A dot file may not, and so neither may "." or "..". */
export const isServable = (name: string): boolean =>
  name !== "" && !name.startsWith(".") && !name.includes("\0") && !SPECIAL.test(name);

/**
 * Whether a link may not lead through this name. Kubernetes keeps the files of a ConfigMap in a folder
 * whose name starts with two dots, and links to each of them through `..data`.
 */
const isHidden = (name: string) => name.startsWith(".") && !/^\.\.[^.]/.test(name);

/** What the names lead to, unless a link takes them out of the root or to a dot file. */
export async function findIn(root: string, names: readonly string[]): Promise<Found | undefined> {
  try {
    // The root is resolved each time, since a release may point it elsewhere.
    const [base, path] = await Promise.all([realpath(root), realpath(join(root, ...names))]);
    const within = relative(base, path);
    if (isAbsolute(within) || within.split(sep).some(isHidden)) return undefined;
    const stats = await stat(path);
    // Opening a pipe or a device could block for ever.
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    return { path, kind: stats.isFile() ? "file" : "folder", size: stats.size, modified: stats.mtime };
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
