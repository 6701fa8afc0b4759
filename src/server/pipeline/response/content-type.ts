import type { HeaderRecord } from "./headers.js";

/** RFC 9110, sections 15.3.5, 15.3.6 and 15.4.5. */
export const hasContent = (status: number): boolean => status !== 204 && status !== 304 && status !== 205;

export const JSON_IN_UTF_8 = "application/json; charset=utf-8";

/** A copy of the headers, with the Content-Type that Fastify would send. Every host then answers alike. */
export function labelled(status: number, headers: HeaderRecord, body: unknown): HeaderRecord {
  const head = { ...headers };
  const type = head["content-type"]?.toString();
  if (status === 204) {
    delete head["content-type"];
    delete head["content-length"];
  } else if (typeof body === "string") {
    if (type === "application/json") head["content-type"] = JSON_IN_UTF_8;
    else if (type === undefined) head["content-type"] = "text/plain; charset=utf-8";
    else if (type.includes("json") && !type.includes("charset"))
      head["content-type"] = `${type}; charset=utf-8`;
  } else if (type === undefined && body instanceof Uint8Array) {
    head["content-type"] = "application/octet-stream";
  }
  return head;
}

/** Whether the only header says that the body is JSON. */
export function isPlainJson(headers: HeaderRecord): boolean {
  for (const name in headers) if (name !== "content-type") return false;
  return headers["content-type"] === "application/json";
}
