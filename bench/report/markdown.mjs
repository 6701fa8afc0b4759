/** Rounds down, so that a ratio just short of its target never reads as the target. */
export const showRatio = (ratio) => (Math.floor(ratio * 100 + 1e-9) / 100).toFixed(2);

const line = (cells) => `| ${cells.join(" | ")} |`;

const showFigure = (figure) => Math.round(figure).toLocaleString("en");

/** The median round, then the lowest and the highest. Bold marks a missed target. */
function showRatios({ ratio, holds }) {
  const median = holds === false ? `**${showRatio(ratio.median)}**` : showRatio(ratio.median);
  return `${median} (${showRatio(ratio.lowest)}–${showRatio(ratio.highest)})`;
}

/** A suite's table: a row for each contender, and a column for each workload. */
export function suiteTable({ title, unit, baseline, growth, rows }) {
  const workloads = [...new Set(rows.map((row) => row.workload))];
  const labels = [...new Set(rows.map((row) => row.label))];
  const cellsOf = (label) =>
    rows
      .filter((row) => row.label === label)
      .map((row) => (row.ratio ? showRatios(row) : showFigure(row.figure)));
  const legend = rows.some((row) => row.ratio)
    ? `${growth ? "Time" : "Speed"} as a ratio to the row "${baseline}", which is in ${unit}.`
    : `In ${unit}.`;
  return [
    `### ${title}\n\n${legend}\n`,
    line(["", ...workloads]),
    line(["---", ...workloads.map(() => "---:")]),
    ...labels.map((label) => line([label, ...cellsOf(label)])),
    "",
  ].join("\n");
}

export function targetTable(results) {
  const lines = results.flatMap(({ title, baseline, growth, rows }) =>
    rows
      .filter((row) => row.target)
      .map((row) =>
        line([
          title,
          row.workload,
          baseline,
          `${growth ? "at most " : ""}${row.target}`,
          showRatios(row),
          verdict(row),
        ]),
      ),
  );
  if (lines.length === 0) return "";
  const head = line(["What", "Workload", "Against", "Goal", "Measured", "Holds"]);
  return ["### Goals\n", head, "| --- | --- | --- | ---: | ---: | --- |", ...lines, ""].join("\n");
}

function verdict({ holds, roundsAgree }) {
  if (holds) return roundsAgree ? "yes" : "yes, but not in every round";
  return roundsAgree ? "no" : "no, but in some rounds";
}

export const settingList = (setting) =>
  Object.entries(setting)
    .map(([name, text]) => `- ${name}: ${text}.`)
    .join("\n");
