// Work per second of a process's own CPU time. Each contender starts once, and serves every suite that names it.
import { setTimeout } from "node:timers/promises";
import { WORKLOADS } from "../app/workloads.mjs";
import { checkCalls } from "../checks/answers.mjs";
import { checkServer } from "../checks/servers.mjs";
import { CONTENDERS } from "../contenders.mjs";
import { withProcesses } from "./launch.mjs";
import { CONNECTIONS, startWrk } from "./wrk.mjs";

const PROFILE_SECONDS = 3;

export const requests = {
  unit: "requests per second of server CPU",
  run: (suites, options) =>
    withProcesses(async (launch) => {
      const { measured, load } = options.cores;
      const servers = await launchAll(suites, (contender) => launch(contender, { core: measured }));
      const samples = await measure(
        servers,
        (server, workload) => startWrk(server, WORKLOADS[workload], load),
        options,
      );
      // Only now, since bad requests and spoilt responses would sway the JIT.
      for (const server of servers) await checkServer(server);
      return samples;
    }),
};

export const calls = {
  unit: "calls per second of client CPU",
  run: (suites, options) =>
    withProcesses(async (launch) => {
      const { measured: core, load } = options.cores;
      const { url: baseUrl } = await launch(CONTENDERS.fastify, { core: load });
      const clients = await launchAll(suites, (contender) => launch(contender, { core, baseUrl }));
      for (const client of clients) await checkCalls(client);
      return measure(clients, startCalling, options);
    }),
};

async function startCalling(client, workload) {
  await client.ask("startCalling", workload, CONNECTIONS);
  return () => client.ask("stopCalling");
}

function launchAll(suites, launch) {
  const contenders = [...new Set(suites.flatMap((suite) => suite.contenders))];
  console.error(`starting ${contenders.map(({ name }) => name).join(", ")}`);
  return Promise.all(
    contenders.map(async (contender) => {
      const own = suites.filter((suite) => suite.contenders.includes(contender));
      return {
        ...(await launch(contender)),
        workloads: [...new Set(own.flatMap((suite) => suite.workloads))],
      };
    }),
  );
}

/** `startLoad` keeps one process busy, and gives a function that stops it. */
async function measure(processes, startLoad, { warmUp, seconds, rounds, profiles }) {
  const workloads = [...new Set(processes.flatMap((each) => each.workloads))];
  const groupOf = (workload) => processes.filter((each) => each.workloads.includes(workload));

  // A group runs at once on its one core. The kernel's turns are so short that a change in the machine's speed falls on all alike.
  async function underLoad(group, workload, work) {
    const stops = await Promise.all(group.map((each) => startLoad(each, workload)));
    try {
      await work((share) => setTimeout(share * group.length * 1000));
    } finally {
      await Promise.all(stops.map((stop) => stop()));
    }
  }

  // All workloads come first, so that shared code is compiled for a mix of routes, as in a real service.
  // Each is warmed up again before its rounds, since every new one undoes some of the compiler's work.
  for (const workload of workloads) {
    console.error(`warming up ${workload}`);
    await underLoad(groupOf(workload), workload, (pass) => pass(warmUp / 2));
  }
  const samples = [];
  for (const workload of workloads) {
    console.error(`measuring ${workload}`);
    const group = groupOf(workload);
    const usages = () => Promise.all(group.map((each) => each.ask("usage")));
    await underLoad(group, workload, async (pass) => {
      await pass(warmUp / 2);
      for (let round = 0, before = await usages(); round < rounds; round++) {
        await pass(seconds);
        const after = await usages();
        for (const [index, { name }] of group.entries()) {
          const figure =
            (after[index].count - before[index].count) / (after[index].cpuSeconds - before[index].cpuSeconds);
          samples.push({ contender: name, workload, figure });
        }
        before = after;
      }
    });
    for (const each of profiles ? group : []) {
      await underLoad([each], workload, async (pass) => {
        await each.ask("startProfile");
        await pass(PROFILE_SECONDS);
        await each.ask("writeProfile", `${profiles}/${each.name}.${workload}.cpuprofile`);
      });
    }
  }
  return samples;
}
