// npm run fuzz -- [--seconds 60] [--seed 1] [--only brackets]
import { parseArgs } from "node:util";
import { fuzz } from "./fuzz.js";
import { TARGETS } from "./targets.js";

const { values } = parseArgs({
  options: { seconds: { type: "string", default: "60" }, seed: { type: "string" }, only: { type: "string" } },
});
const [seconds, seed] = [Number(values.seconds), Number(values.seed ?? Date.now() % 2 ** 32)];
const targets = TARGETS.filter(({ name }) => name.includes(values.only ?? ""));

if (!(seconds > 0 && Number.isFinite(seconds)) || !Number.isInteger(seed) || targets.length === 0) {
  const names = TARGETS.map(({ name }) => `"${name}"`).join(", ");
  console.error(
    `Give --seconds a number above 0, --seed a whole number, and --only a part of one of ${names}.`,
  );
  process.exit(2);
}

console.log(`seed ${seed}`);
for (const target of targets) {
  const end = performance.now() + (seconds * 1000) / targets.length;
  try {
    const { value, refusal, slowestMs } = await fuzz(target, seed, () => performance.now() < end);
    console.log(
      `${target.name}: ${value} values, ${refusal} refusals, the slowest in ${slowestMs.toFixed(0)} ms`,
    );
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
