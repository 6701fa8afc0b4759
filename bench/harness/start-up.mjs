import { checkAnswer, checkLastFiller } from "../checks/answers.mjs";
import { withProcesses } from "./launch.mjs";

const MAX_ROUNDS = 3;

/** Each round has fresh processes, one at a time. */
const startUp = (unit, since) => ({
  unit,
  lowerIsBetter: true,
  async run(suites, { rounds, cores, profiles }) {
    const samples = [];
    for (let round = 0; round < Math.min(rounds, MAX_ROUNDS); round++) {
      for (const {
        contenders,
        workloads: [workload],
      } of suites) {
        for (const contender of contenders) {
          console.error(`starting ${contender.name}`);
          await withProcesses(async (launch) => {
            const server = await launch(contender, { core: cores.measured, profiled: Boolean(profiles) });
            await checkAnswer(server, workload);
            await checkLastFiller(server);
            samples.push({
              contender: contender.name,
              workload,
              figure: performance.now() - server.times[since],
            });
            if (profiles)
              await server.ask("writeProfile", `${profiles}/${contender.name}.start-up.cpuprofile`);
          });
        }
      }
    }
    return samples;
  },
});

export const fromLaunch = startUp("milliseconds from launch to the first answers", "launched");

/** Leaves out the loading of modules, which would hide how the rest grows. */
export const fromLoaded = startUp("milliseconds from loaded modules to the first answers", "loaded");
