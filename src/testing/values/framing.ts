import type { Format } from "../../endpoint/bodies/format.js";
import type { Slot } from "../../endpoint/definition.js";
import { among, type Values } from "./fast-check.js";

/** The true values of a header that is about the message itself. */
export function framingOf(name: string, format: Format | undefined): Values[] {
  const mediaType = format?.mediaType ?? "*/*";
  const truths: Record<string, string | number> = {
    accept: "*/*",
    "content-type": mediaType.includes("*") ? "application/octet-stream" : mediaType,
    "content-length": 0,
    "content-encoding": "identity",
    "content-disposition": "attachment",
  };
  const key = name.toLowerCase();
  return Object.hasOwn(truths, key) ? [...among([undefined]), ...among([truths[key]])] : [];
}

/** Makes a declared Content-Length that of the raw body beside it. */
export function withLength(
  values: Record<string, unknown>,
  slots: readonly Slot[],
  format: Format | undefined,
): Record<string, unknown> {
  const header = slots.find(
    ({ name, part }) => part.in === "header" && name.toLowerCase() === "content-length",
  );
  const body = slots.find(({ part }) => part.in === "body" && !format?.schema);
  if (!header || !body || values[header.key] === undefined) return values;
  const { size } = new Blob([values[body.key]].flat() as BlobPart[]);
  return { ...values, [header.key]: typeof values[header.key] === "string" ? String(size) : size };
}
