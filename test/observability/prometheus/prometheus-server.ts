import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { stringify } from "yaml";
import { freePort } from "../../support/free-ports.js";
import { findProgram } from "../../support/programs.js";
import { startService } from "../../support/service.js";

export const [prometheus, promtool] = ["prometheus", "promtool"].map(findProgram);
export const slowly = { timeout: 90_000, interval: 200 };

/** A temporary folder with these files. Anything but a string is written as YAML. */
export async function folderWith(files) {
  const path = await mkdtemp(join(tmpdir(), "tapir-prometheus-"));
  for (const [name, content] of Object.entries(files))
    await writeFile(join(path, name), typeof content === "string" ? content : stringify(content));
  return { path, [Symbol.asyncDispose]: () => rm(path, { recursive: true }) };
}

/** Debian's Prometheus, on loopback, in a folder with `prometheus.yml` and whatever that names. */
export async function startPrometheus(files) {
  const folder = await folderWith(files);
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [
    "--config.file=prometheus.yml",
    "--storage.tsdb.path=data",
    "--enable-feature=exemplar-storage",
  ];
  const stop = await startService(prometheus, [...flags, `--web.listen-address=${address}`], {
    cwd: folder.path,
    folder: folder.path,
    ready: async () => expect((await fetch(`http://${address}/-/ready`)).status).toBe(200),
  });
  async function ask(what, parameters = {}) {
    const response = await fetch(
      `http://${address}/api/v1/${what}?${new URLSearchParams(parameters).toString()}`,
    );
    const { data, error } = await response.json();
    if (error) throw new Error(error);
    return data;
  }
  return {
    ask,
    /** The result's values, by their labels' values. */
    query: async (query) =>
      Object.fromEntries(
        (await ask("query", { query })).result.map(({ metric, value }) => [
          Object.values(metric).join(" "),
          Number(value[1]),
        ]),
      ),
    [Symbol.asyncDispose]: stop,
  };
}
