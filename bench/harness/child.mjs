// The main file of a contender's process. It runs the commands that launch.mjs sends.
import { writeFileSync } from "node:fs";
import { spoilLists } from "../app/logic.mjs";

let contender;
let calls;
let count = 0;
let inspector;

const commands = {
  async load(url) {
    contender = await import(url);
  },

  async serve(settings) {
    if (globalThis.Bun) {
      const fetch = (request, server) => (count++, contender.handler(request, server));
      return `http://127.0.0.1:${globalThis.Bun.serve({ hostname: "127.0.0.1", port: 0, fetch }).port}`;
    }
    const server = await contender.start(settings);
    // wrk's own count leaves out the requests that are under way when it stops.
    server.on("request", () => count++);
    return `http://127.0.0.1:${server.address().port}`;
  },

  connect(baseUrl, settings) {
    calls = contender.connect(baseUrl, settings);
  },

  call: (workload) => calls[workload](),

  startCalling(workload, length) {
    const call = calls[workload];
    let going = true;
    async function caller() {
      for (; going; count++) await call();
    }
    const callers = Promise.all(Array.from({ length }, caller));
    commands.stopCalling = async () => {
      going = false;
      await callers;
    };
  },

  /** The time is that of all threads, in user and system mode, so garbage collection counts. */
  usage() {
    const { user, system } = process.cpuUsage();
    return { count, cpuSeconds: (user + system) / 1e6 };
  },

  async startProfile() {
    const { Session } = await import("node:inspector/promises");
    inspector = new Session();
    inspector.connect();
    await inspector.post("Profiler.enable");
    await inspector.post("Profiler.start");
  },

  async writeProfile(file) {
    const { profile } = await inspector.post("Profiler.stop");
    writeFileSync(file, JSON.stringify(profile));
  },

  lastSpan: () => contender.lastSpan(),
  spoilLists,
};

async function obey({ command, args }) {
  process.send({ value: await commands[command](...args) });
}

// A command that fails ends the process, with its stack on the terminal.
process.on("message", (message) => void obey(message));
process.on("disconnect", () => process.exit());
