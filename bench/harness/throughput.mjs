import { join } from "node:path";

/** Work per CPU second, of each process on each workload. `drive` keeps one process busy for some seconds. */
export async function throughput(processes, drive, { name, workloads }, { warmUp, seconds, profiles }) {
  const all = (work) => Promise.all(processes.map(work));
  // All at once on their one core. The kernel's turns are so short that a change in the machine's speed falls on all alike.
  const driveAll = (workload, share) =>
    all((each) => drive(each, workload, Math.ceil(share * processes.length)));
  const usages = () => all((each) => each.ask("usage"));

  // All workloads come first, so that shared code is compiled for a mix of routes, as in a real service.
  // Twice, since each new one undoes some of the compiler's work for the others.
  for (const workload of [...workloads, ...workloads])
    await driveAll(workload, warmUp / workloads.length / 2);

  const figures = [];
  for (const workload of workloads) {
    const before = await usages();
    await driveAll(workload, seconds);
    for (const [index, after] of (await usages()).entries()) {
      const figure = (after.count - before[index].count) / (after.cpuSeconds - before[index].cpuSeconds);
      figures.push({ contender: processes[index].name, workload, figure });
    }
    for (const each of profiles ? processes : []) {
      await each.ask("startProfile");
      await drive(each, workload, seconds);
      await each.ask("writeProfile", join(profiles, `${name}.${each.name}.${workload}.cpuprofile`));
    }
  }
  return figures;
}
