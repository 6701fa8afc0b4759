import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "yaml";
import {
  type MonitoringOptions,
  toGrafanaDashboard,
  toPrometheusRules,
} from "../observability/monitoring/index.js";
import { type Command, type Flags, print } from "./command.js";
import { EXPORT_FLAG, loadApi } from "./load-api.js";
import { save } from "./save.js";

const FILES = [
  {
    name: "rules.yml",
    make: toPrometheusRules,
    write: (rules: object) =>
      `# Written by tapir-ts monitoring. Change the API and run that again.\n${stringify(rules, { lineWidth: 0, version: "1.1" })}`,
    read: (text: string): unknown => parse(text, { logLevel: "error" }),
  },
  {
    name: "dashboard.json",
    make: toGrafanaDashboard,
    write: (dashboard: object) => `${JSON.stringify(dashboard, null, 2)}\n`,
    read: (text: string): unknown => JSON.parse(text),
  },
];

type File = (typeof FILES)[number] & { readonly path: string; readonly content: object };

export const monitoring: Command = {
  summary: "Write Prometheus rules and a Grafana dashboard for a module's API.",
  operands: ["module"],
  flags: {
    out: { value: "folder", description: "Write rules.yml and dashboard.json into this folder." },
    check: {
      value: "folder",
      description: "Write nothing, and exit 1 if the files in this folder are stale.",
    },
    selector: {
      value: "labels",
      description: "The service's labels in Prometheus, such as job=books,env=prod.",
    },
    prefix: { value: "path", description: "What the host puts before every path, such as /api." },
    namespace: { value: "name", description: "As given to prometheusMetrics(). tapir by default." },
    buckets: { value: "seconds", description: "As given to prometheusMetrics(), such as 0.01,0.1,1." },
    export: EXPORT_FLAG,
  },
  async run([module = ""], flags) {
    const { out, check } = flags;
    const folder = out ?? check;
    if (folder === undefined) throw new Error("Give --out <folder> to write the files, or --check <folder>.");
    if (out !== undefined && check !== undefined) throw new Error("Give --out or --check, not both.");
    const options = optionsOf(flags);
    const { api } = await loadApi(module, flags.export);
    const files = FILES.map((file) => ({
      ...file,
      path: join(folder, file.name),
      content: file.make(api, options),
    }));
    if (check !== undefined) return checkFiles(files);
    for (const { path, write, content } of files) await save(path, write(content));
    return 0;
  },
};

const optionsOf = ({ selector, prefix, namespace, buckets }: Flags): MonitoringOptions => ({
  prefix,
  namespace,
  selector: selector === undefined ? undefined : selectorOf(selector),
  buckets: buckets === undefined ? undefined : bucketsOf(buckets),
});

function selectorOf(text: string): Record<string, string> {
  // A comma belongs to a value, unless another label follows it.
  const labels = text.split(/,(?=\s*[\w.-]+=)/).map((pair) => {
    const [, label = "", value = ""] = /^\s*([\w.-]+)=(?![~"])(.*)$/s.exec(pair) ?? [];
    if (!label)
      throw new Error(
        `--selector takes labels with plain values, such as job=books,env=prod, and not ${pair}.`,
      );
    return [label, value] as const;
  });
  const selector = Object.fromEntries(labels);
  if (Object.keys(selector).length < labels.length) throw new Error("--selector names a label twice.");
  return selector;
}

function bucketsOf(text: string): number[] {
  const bounds = text.split(",");
  if (bounds.every((bound) => bound.trim() !== "" && Number.isFinite(Number(bound))))
    return bounds.map(Number);
  throw new Error(`--buckets takes numbers of seconds, such as 0.01,0.1,1, and not ${text}.`);
}

async function checkFiles(files: readonly File[]): Promise<number> {
  const faults = await Promise.all(files.map(faultOf));
  print(
    files.map(({ path }, index) =>
      faults[index]
        ? `${path} is ${faults[index]}. Write it again with --out in place of --check.`
        : `${path} is up to date.`,
    ),
  );
  return faults.some(Boolean) ? 1 : 0;
}

/** Compares what a file says, so that a formatter or git's line endings don't make it stale. */
async function faultOf({ path, read, content }: File): Promise<string | undefined> {
  try {
    return isDeepStrictEqual(read(await readFile(path, "utf8")), content) ? undefined : "stale";
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ENOENT" ? "missing" : "unreadable";
  }
}
