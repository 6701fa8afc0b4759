import { readFileSync } from "node:fs";
import { basename } from "node:path";

const LINES = 30;

const percent = (share) => `${(share * 100).toFixed(1)}%`;

function placeOf({ url, lineNumber }) {
  const file = url.replace(/^.*\/node_modules\//, "").replace(/^.*\/(dist|bench)\//, "$1/");
  return file && `${file}:${lineNumber + 1}`;
}

/** The functions in which a CPU profile has the most samples, as shares of the time that it wasn't idle. */
export function profileTable(file) {
  const { nodes, samples } = JSON.parse(readFileSync(file, "utf8"));
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const busy = samples.map((id) => frames.get(id)).filter((frame) => frame.functionName !== "(idle)");
  const counts = new Map();
  for (const frame of busy) {
    const name = `${frame.functionName || "(anonymous)"} ${placeOf(frame)}`;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const ours = busy.filter((frame) => placeOf(frame).startsWith("dist/")).length;
  const top = [...counts].sort(([, a], [, b]) => b - a).slice(0, LINES);
  return [
    `### ${basename(file)}\n\nOf ${busy.length} samples, ${percent(ours / busy.length)} are in dist/.\n`,
    ...top.map(([name, count]) => `- ${percent(count / busy.length)} ${name}`),
    "",
  ].join("\n");
}
