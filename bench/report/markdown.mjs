/** Rounds down, so that a ratio just short of its target never reads as the target. */
export const showRatio = (ratio) => (Math.floor(ratio * 100 + 1e-9) / 100).toFixed(2);

const line = (cells) => `| ${cells.join(" | ")} |`;

function showCell({ figure, ratio }) {
  const absolute = Math.round(figure).toLocaleString("en");
  if (!ratio) return absolute;
  const spread = `${showRatio(ratio.lowest)}–${showRatio(ratio.highest)}`;
  return `**${showRatio(ratio.median)}** (${spread}), ${absolute}`;
}

/** A suite's table: a row for each contender, and a column for each workload. */
export function suiteTable({ title, unit, baseline, rows }) {
  const workloads = [...new Set(rows.map((row) => row.workload))];
  const labels = [...new Set(rows.map((row) => row.label))];
  const ratios = rows.some((row) => row.ratio)
    ? `Speed as a ratio to ${baseline}: the median round (lowest–highest), then ${unit}.`
    : `In ${unit}.`;
  return [
    `### ${title}\n\n${ratios}\n`,
    line(["", ...workloads]),
    line(["---", ...workloads.map(() => "---:")]),
    ...labels.map((label) => line([label, ...rows.filter((row) => row.label === label).map(showCell)])),
    "",
  ].join("\n");
}

export function targetTable(results) {
  const lines = results.flatMap(({ title, baseline, rows }) =>
    rows
      .filter((row) => row.target)
      .map((row) =>
        line([
          title,
          row.workload,
          baseline,
          showRatio(row.target),
          showRatio(row.ratio.median),
          verdict(row),
        ]),
      ),
  );
  if (lines.length === 0) return "";
  const head = line(["suite", "workload", "against", "target", "median", "holds"]);
  return ["### Targets\n", head, "| --- | --- | --- | ---: | ---: | --- |", ...lines, ""].join("\n");
}

function verdict({ ratio, target, holds }) {
  if (holds) return ratio.lowest >= target ? "yes" : "yes, but not in every round";
  return ratio.highest < target ? "no" : "no, but in some rounds";
}

export const settingList = (setting) =>
  Object.entries(setting)
    .map(([name, text]) => `- ${name}: ${text}.`)
    .join("\n");
