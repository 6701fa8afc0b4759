import { Agent } from "node:http";
import { MIX } from "./mix.mjs";

const CLIENTS = 64;
const HANG_MS = 20_000;

/** Sends the requests numbered `from` up to `to`, adds to the tally, and closes its connections. */
export async function sendMix(port, from, to, tally) {
  const agent = new Agent({ keepAlive: true });
  let next = from;
  async function client() {
    while (next < to) {
      const index = next++;
      const { name, expected, send } = MIX[index % MIX.length];
      const outcome = await outcomeOf(send({ port, agent, index, round: Math.floor(index / MIX.length) }));
      if (outcome !== expected) tally.wrong.push(`${name}: ${outcome}, and not ${expected}`);
      else if (outcome !== "cut" && !name.endsWith("headers")) tally.answered++;
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  agent.destroy();
}

function outcomeOf(call) {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, HANG_MS, "no answer");
    void call.then(resolve, (error) => resolve(error.code ?? error.message)).then(() => clearTimeout(timer));
  });
}
