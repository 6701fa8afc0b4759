import { join } from "node:path";

/** Work per CPU second, of each process on each workload. `drive` keeps one process busy for some seconds. */
export async function throughput(processes, drive, { name, workloads }, { warmUp, seconds, profiles }) {
  // All workloads come first, so that shared code is compiled for a mix of routes, as in a real service.
  for (const workload of workloads) {
    for (const each of processes) await drive(each, workload, Math.ceil(warmUp / workloads.length));
  }

  const figures = [];
  for (const workload of workloads) {
    const totals = processes.map((each) => ({ each, count: 0, cpuSeconds: 0 }));
    // Turns of one second, there and back, so that a drift in the machine's speed falls on all alike.
    for (let turn = 0; turn < seconds; turn++) {
      for (const total of turn % 2 ? totals.toReversed() : totals) {
        const before = await total.each.ask("usage");
        await drive(total.each, workload, 1);
        const after = await total.each.ask("usage");
        total.count += after.count - before.count;
        total.cpuSeconds += after.cpuSeconds - before.cpuSeconds;
      }
    }
    for (const { each, count, cpuSeconds } of totals) {
      figures.push({ contender: each.name, workload, figure: count / cpuSeconds });
      if (!profiles) continue;
      await each.ask("startProfile");
      await drive(each, workload, seconds);
      await each.ask("writeProfile", join(profiles, `${name}.${each.name}.${workload}.cpuprofile`));
    }
  }
  return figures;
}
