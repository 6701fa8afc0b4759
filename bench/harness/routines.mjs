import assert from "node:assert/strict";

const TURN_MS = 40;

/** Functions in this process, which take turns. */
export const routines = {
  unit: "nanoseconds of CPU for each call",
  lowerIsBetter: true,
  async run(suites, { rounds }) {
    const { ROUTINES } = await import("../fast-paths.mjs");
    const samples = [];
    for (const { workloads, contenders } of suites) {
      for (const workload of workloads) {
        const pair = ROUTINES[workload];
        assert.deepEqual(pair.fast(), pair.plain(), `The two ways of ${workload} give different values.`);
        // The first rounds warm up.
        for (let round = -3; round < rounds; round++) {
          for (const { name } of contenders) {
            const figure = nanosecondsOf(pair[name]);
            if (round >= 0) samples.push({ contender: name, workload, figure });
          }
        }
      }
    }
    return samples;
  },
};

function nanosecondsOf(routine) {
  const [before, until] = [process.cpuUsage(), performance.now() + TURN_MS];
  // Results are stored, or the compiler could drop the work.
  const results = [];
  let count = 0;
  while (performance.now() < until) for (let at = 0; at < 100; at++, count++) results[at % 4] = routine();
  const { user, system } = process.cpuUsage(before);
  return ((user + system) * 1000) / count;
}
