import { expect, test } from "vitest";
import { startChild } from "../child-process.js";
import { TRACE_ID, traceparent } from "../opentelemetry/sdk.js";

test("the Effect example serves books, counts them and traces its service", async () => {
  await using example = await startChild("examples/effect/main.ts");
  const get = (path, headers = {}) => fetch(example.url + path, { headers });
  expect(await (await get("/books/1", { traceparent })).json()).toEqual({ id: 1, title: "Solaris" });
  expect(await (await get("/books/2")).json()).toEqual({ message: "no book 2" });

  const scrape = await (await get("/metrics")).text();
  expect(scrape).toMatch(/^books_found_total 1$/m);
  expect(scrape).toMatch(/^tapir_request_total\{.*status="4xx".*\} 1$/m);

  await example.stop();
  const spans = example.lines
    .join("\n")
    .matchAll(new RegExp(`^  traceId: '${TRACE_ID}'.*?^  name: '(.*?)'`, "gms"));
  expect(Array.from(spans, ([, name]) => name)).toEqual(["Shelf.find", "GET /books/{id}"]);
});
