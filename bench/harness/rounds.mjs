/** One row for each workload and contender: its median figure, and its ratio to the baseline's. */
export const rowsOf = (suite, samples) =>
  suite.workloads.flatMap((workload) =>
    suite.contenders.map((contender) => summarize(suite, samples, workload, contender)),
  );

function summarize({ baseline, ours, target: targets, measure, growth }, samples, workload, { name, label }) {
  const figuresOf = (contender) =>
    samples
      .filter((each) => each.contender === contender && each.workload === workload)
      .map((each) => each.figure);
  const figures = figuresOf(name);
  const row = { workload, contender: name, label, figure: median(figures), figures };

  // A ratio is taken within a round, and never across rounds.
  const ratios = figuresOf(baseline).map((base, round) =>
    measure.lowerIsBetter && !growth ? base / figures[round] : figures[round] / base,
  );
  if (name === baseline || ratios.length === 0) return row;
  const ratio = { median: median(ratios), lowest: Math.min(...ratios), highest: Math.max(...ratios) };
  if (name !== ours) return { ...row, ratio };
  const target = targets[workload] ?? targets;
  const meets = (figure) => (growth ? figure <= target : figure >= target);
  return {
    ...row,
    ratio,
    target,
    holds: meets(ratio.median),
    roundsAgree: meets(ratio.lowest) === meets(ratio.highest),
  };
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
