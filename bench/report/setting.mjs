import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus, loadavg, release, totalmem, type } from "node:os";
import { join } from "node:path";
import { manifest, root } from "../../scripts/project.mjs";
import { CONNECTIONS } from "../harness/wrk.mjs";

const SHARED = [
  "bun",
  "fastify",
  "zod",
  "drizzle-zod",
  "undici",
  "prom-client",
  "@opentelemetry/sdk-trace-node",
];

const manifestIn = (...folder) => JSON.parse(readFileSync(join(root, ...folder, "package.json"), "utf8"));

const installed = (folder, names) =>
  names.map((name) => `${name} ${manifestIn(folder, "node_modules", name).version}`);

/** What a reader needs to judge the figures, or to repeat them. */
export function describeSetting({ starts, rounds, seconds, warmUp, cores }) {
  const [{ model }] = cpus();
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const wrk = spawnSync("wrk", ["--version"], { encoding: "utf8" }).stdout.split(" [")[0];
  return {
    Machine: `${model}, ${cpus().length} cores, ${memory}, ${type()} ${release()}; load average ${loadavg()[0].toFixed(2)} at the start`,
    Versions: [
      `Node ${process.versions.node}`,
      `${manifest.name} ${manifest.version}`,
      ...installed(".", SHARED),
      ...installed("bench/rivals", Object.keys(manifestIn("bench/rivals").dependencies)),
      wrk,
    ].join(", "),
    Method: `${starts * rounds} rounds of ${seconds} s for each contender and workload, after ${warmUp} s of warm-up, in processes started ${starts === 1 ? "once" : `${starts} times`}; ${CONNECTIONS} connections on loopback; a workload's contenders at once on core ${cores.measured}, with the other side on core ${cores.load}`,
  };
}
