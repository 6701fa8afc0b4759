import { join } from "node:path";
import { bytes, endpoint, fail, ok, text } from "tapir-ts";
import { mcpEndpoint } from "tapir-ts/mcp";
import { implement } from "tapir-ts/server";
import { afterAll, beforeAll, expect, test } from "vitest";
import { newerNode } from "../../scripts/newer-node.mjs";
import { root, run } from "../support/run.js";
import { start } from "../support/server.js";

// The official suite, as far as it applies to a server that has only tools. It names the tools that it calls.

const api = {
  test_simple_text: endpoint.get("/text").out(text()),
  test_image_content: endpoint.get("/image").out(bytes({ mediaType: "image/png" })),
  test_audio_content: endpoint.get("/audio").out(bytes({ mediaType: "audio/wav" })),
  test_embedded_resource: endpoint.get("/pdf").out(bytes({ mediaType: "application/pdf" })),
  test_error_handling: endpoint.get("/error").errorOut(409, text()),
};
const some = () => ok(Uint8Array.of(1, 2, 3));
const tools = implement(api, {
  test_simple_text: () => ok("Some text"),
  test_image_content: some,
  test_audio_content: some,
  test_embedded_resource: some,
  test_error_handling: () => fail(409, "It always fails"),
});

let server: any;
let node: string;
beforeAll(async () => {
  server = await start(mcpEndpoint(tools, { name: "conformance", version: "1.0.0", tools: api }));
  // The suite needs Node 22.
  node = newerNode(22);
});
afterAll(() => server.close());

const BOTH = [
  "tools-list",
  "tools-call-simple-text",
  "tools-call-image",
  "tools-call-audio",
  "tools-call-embedded-resource",
  "tools-call-error",
  "dns-rebinding-protection",
  "server-sse-multiple-streams",
];

/** Checks of prompts and resources, and those that need a tool which asks its client for input or logs to it. */
const NOT_FOR_TOOLS_ALONE =
  /^sep-2549-(prompts|resources)-|undeclared-capability$|missing-capability-http-400$|no-independent-requests-on-stream$|no-log-without-loglevel$/;

test.concurrent.each([
  ...["server-initialize", "ping", "server-session-lifecycle", ...BOTH].map((scenario) => [
    scenario,
    "2025-11-25",
  ]),
  ...["server-stateless", "http-header-validation", "caching", ...BOTH].map((scenario) => [
    scenario,
    "2026-07-28",
  ]),
])("%s passes in revision %s", async (scenario, revision) => {
  const suite = join(root, "node_modules/.bin/conformance");
  const args = ["server", "--url", `${server.url}/mcp`, "--scenario", scenario, "--spec-version", revision];
  const { stdout } = await run(node, [suite, ...args]);
  const failed = [...stdout.matchAll(/\[([\w-]+) *\] \S*FAILURE/g)].map(([, check]) => check);
  expect(stdout).toMatch(/Passed: [1-9]/);
  expect(failed.filter((check) => !NOT_FOR_TOOLS_ALONE.test(check!))).toEqual([]);
});
