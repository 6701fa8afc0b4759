const rotate = (list, by) => list.map((_, index) => list[(index + by) % list.length]);

/** One row for each workload and contender: its median figure, and its speed as a ratio to the baseline's. */
export async function runRounds(suite, options) {
  const rounds = [];
  for (let round = 0; round < options.rounds; round++) {
    console.error(`${suite.name}: round ${round + 1} of ${options.rounds}`);
    rounds.push(
      await suite.measure.round({ ...suite, contenders: rotate(suite.contenders, round) }, options),
    );
  }
  return suite.workloads.flatMap((workload) =>
    suite.contenders.map((contender) => summarize(suite, rounds, workload, contender)),
  );
}

function summarize({ baseline, ours, target, measure }, rounds, workload, { name, label }) {
  const figuresOf = (contender) =>
    rounds
      .flat()
      .filter((each) => each.contender === contender && each.workload === workload)
      .map((each) => each.figure);
  const figures = figuresOf(name);
  const row = { workload, contender: name, label, figure: median(figures), figures };

  // A ratio is taken within a round, whose figures are seconds apart, and never across rounds.
  const ratios = figuresOf(baseline).map((base, round) =>
    measure.lowerIsBetter ? base / figures[round] : figures[round] / base,
  );
  if (name === baseline || ratios.length === 0) return row;
  const ratio = { median: median(ratios), lowest: Math.min(...ratios), highest: Math.max(...ratios) };
  return name === ours ? { ...row, ratio, target, holds: ratio.median >= target } : { ...row, ratio };
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
