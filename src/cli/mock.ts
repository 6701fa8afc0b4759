import { type Api, entriesOf } from "../endpoint/api.js";
import { docsEndpoints } from "../openapi/index.js";
import { type Command, print } from "./command.js";
import { EXPORT_FLAG, loadApi } from "./load-api.js";
import { table } from "./table.js";

/** A page served from this machine, on any port. */
const LOCAL_ORIGIN = /https?:\/\/(([\w-]+\.)*localhost|127\.0\.0\.1|\[::1\])(:\d+)?/;

export const mock: Command = {
  summary: "Serve a module's API with made-up answers, and its docs page.",
  operands: ["module"],
  flags: {
    port: { value: "number", description: "8080 by default. 0 picks a free one." },
    host: { value: "name", description: "The address to listen on. localhost by default." },
    seed: { value: "number", description: "Another seed gives other answers. 0 by default." },
    export: EXPORT_FLAG,
  },
  async run([module = ""], flags) {
    const port = wholeNumber("port", flags.port ?? "8080", 65_535);
    const seed = wholeNumber("seed", flags.seed ?? "0", 2 ** 31 - 1);
    // Node would take an empty host for every address that the machine has.
    if (flags.host === "") throw new Error("--host must be a name or an address.");
    const { api, info, docsPath = "/docs" } = await loadApi(module, flags.export);
    if (Array.isArray(api) || entriesOf(api).some(({ served }) => served))
      throw new Error(`${module}: a mock needs a record of endpoints with no logic. Name one with --export.`);

    // The other commands start sooner without Fastify.
    const { cors, serve } = await import("../server/index.js");
    const { mockEndpoints } = await import("../testing/mock/endpoints.js");
    // The page must call the mock, and not the real servers that the module names.
    const { servers: _, ...described } = info;
    const server = await serve({
      endpoints: [mockEndpoints(api as Api, { seed }), docsEndpoints(api, { ...described, path: docsPath })],
      interceptors: [cors({ origins: [LOCAL_ORIGIN], credentials: true })],
      port,
      host: flags.host,
      logger: { level: "error", stream: process.stderr },
      shutdown: { graceMs: 1000 },
    });
    print(
      table([
        ["Mock", server.url],
        ["Docs", server.url + docsPath],
      ]),
    );
    await server.closed;
    return 0;
  },
};

function wholeNumber(flag: string, text: string, max: number): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  throw new Error(`--${flag} must be a whole number from 0 to ${max}.`);
}
