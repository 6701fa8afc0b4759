import { parse } from "content-disposition";
import { asUtf8 } from "../parts/header-text.js";

/** The field name and the file name in a Content-Disposition, of a message or of one part of a form. */
export function namesIn(header = "", inForm = false): Partial<Record<"name" | "filename", string>> {
  // A browser escapes a quote as %22 and leaves a backslash alone. Go and others write \".
  // So it is a browser's if every quote opens or closes a value.
  const multipart = inForm && !header.replace(/=\s*"[^"]*"\s*(?=;|$)/g, "").includes('"');
  return parse(asUtf8(header), { multipart }).parameters;
}

/** RFC 6266, section 4.3: a sender's file name must not be able to name a place. */
export function withoutFolders(filename = ""): string {
  const name = filename.slice(Math.max(filename.lastIndexOf("/"), filename.lastIndexOf("\\")) + 1);
  return name === "." || name === ".." ? "" : name;
}
