// A measure's `round` gives a figure for each contender and workload, from fresh processes.
import { join } from "node:path";
import { WORKLOADS } from "../app/workloads.mjs";
import { checkAnswer } from "../checks/answers.mjs";
import { CONTENDERS } from "../contenders.mjs";
import { withProcesses } from "./launch.mjs";
import { throughput } from "./throughput.mjs";
import { CONNECTIONS, wrk } from "./wrk.mjs";

export const requests = {
  unit: "requests per second of server CPU",
  round: (suite, options) =>
    withProcesses(async (launch) => {
      const { measured, load } = options.cores;
      const servers = await Promise.all(suite.contenders.map((each) => launch(each, { core: measured })));
      const drive = (server, workload, seconds) => wrk(server, WORKLOADS[workload], { core: load, seconds });
      return throughput(servers, drive, suite, options);
    }),
};

export const calls = {
  unit: "calls per second of client CPU",
  round: (suite, options) =>
    withProcesses(async (launch) => {
      const { measured: core, load } = options.cores;
      const { url: baseUrl } = await launch(CONTENDERS.fastify, { core: load });
      const clients = await Promise.all(suite.contenders.map((each) => launch(each, { core, baseUrl })));
      const drive = (client, workload, seconds) => client.ask("keepCalling", workload, seconds, CONNECTIONS);
      return throughput(clients, drive, suite, options);
    }),
};

export const startUp = {
  unit: "milliseconds from launch to the first answer",
  lowerIsBetter: true,
  async round({ name, contenders, workloads }, { cores, profiles }) {
    const figures = [];
    for (const workload of workloads) {
      for (const contender of contenders) {
        await withProcesses(async (launch) => {
          const began = performance.now();
          const server = await launch(contender, { core: cores.measured, profiled: Boolean(profiles) });
          await checkAnswer(server, workload);
          figures.push({ contender: contender.name, workload, figure: performance.now() - began });
          if (profiles)
            await server.ask("writeProfile", join(profiles, `${name}.${contender.name}.cpuprofile`));
        });
      }
    }
    return figures;
  },
};
