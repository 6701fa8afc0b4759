import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { root } from "../../scripts/project.mjs";
import { CONTENDERS } from "../contenders.mjs";
import { SUITES } from "../suites.mjs";

/** A fault that is the user's to mend, and needs no stack. */
export class UsageError extends Error {}

const contendersOf = ({ ours, baseline, others }) => [ours, baseline, ...others];

export const HELP = `Usage: npm run bench -- [suite ...] [options]

  suite              all by default
  --contenders a,b   all of each suite by default; a ratio needs the suite's baseline
  --workloads a,b    all of each suite by default
  --rounds N         for each workload (5); start-up has at most 3
  --seconds N        of the core for each contender, in a round (0.4)
  --warm-up N        seconds of the core for each contender and workload (2)
  --starts N         repeat it all in fresh processes, to even out what V8 makes of each (1)
  --cores A,B        the core of what is measured, and that of its load (the last and the first)
  --cpu-prof FOLDER  also write a CPU profile of each contender on each workload, and list its hot spots
  --chart FILE       a run of everything, of 5 rounds or more, draws docs/images/benchmark.svg by default
  --json FILE        also write every round's figures
  --no-build         use dist/ as it is

Suites, with their contenders (the second is the baseline) and workloads:
${Object.entries(SUITES)
  .map(
    ([name, suite]) =>
      `  ${name.padEnd(12)}${contendersOf(suite).join(",").padEnd(40)}${suite.workloads.join(",")}`,
  )
  .join("\n")}

One comparison:  npm run bench -- domain refusals
One profile:     npm run bench -- serving --contenders tapir --workloads post --cpu-prof profiles`;

const TEXTS = "contenders workloads rounds seconds warm-up starts cores cpu-prof chart json".split(" ");
const FLAGS = {
  ...Object.fromEntries(TEXTS.map((name) => [name, { type: "string" }])),
  "no-build": { type: "boolean" },
  help: { type: "boolean", short: "h" },
};

export function readOptions(args) {
  const flags = parse(args);
  const profiles = flags["cpu-prof"] && resolve(flags["cpu-prof"]);
  const rounds = profiles ? 1 : wholeNumber(flags, "rounds", 5);
  const isFull = !flags.suites && !flags.contenders && !flags.workloads && rounds >= 5;
  return {
    help: flags.help,
    suites: pickSuites(flags),
    rounds,
    starts: wholeNumber(flags, "starts", 1),
    seconds: duration(flags, "seconds", 0.4),
    warmUp: duration(flags, "warm-up", 2),
    cores: pickCores(flags.cores ?? `${availableParallelism() - 1},0`),
    profiles,
    chart: flags.chart ?? (isFull ? join(root, "docs/images/benchmark.svg") : undefined),
    json: flags.json,
    build: !flags["no-build"],
  };
}

function parse(args) {
  try {
    const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
    return { ...values, suites: positionals.join() || undefined };
  } catch (error) {
    throw new UsageError(`${error.message}. See --help.`);
  }
}

function wholeNumber(flags, name, byDefault) {
  const number = Number(flags[name] ?? byDefault);
  if (Number.isInteger(number) && number >= 1) return number;
  throw new UsageError(`--${name} takes a whole number from 1 up, not "${flags[name]}".`);
}

function duration(flags, name, byDefault) {
  const seconds = Number(flags[name] ?? byDefault);
  if (seconds >= 0.1 && seconds <= 60) return seconds;
  throw new UsageError(`--${name} takes from 0.1 to 60 seconds, not "${flags[name]}".`);
}

function pickCores(text) {
  const [, measured, load] = /^(\d+),(\d+)$/.exec(text) ?? [];
  if (measured === load)
    throw new UsageError(`The benchmark needs two cores, as in --cores 1,0, not "${text}".`);
  return { measured, load };
}

function pickSuites(flags) {
  const named = Object.keys(SUITES).filter(picker(flags, "suites", Object.keys(SUITES)));
  const suites = named.map((name) => ({ name, ...SUITES[name] }));
  const hasContender = picker(flags, "contenders", suites.flatMap(contendersOf));
  const hasWorkload = picker(
    flags,
    "workloads",
    suites.flatMap((suite) => suite.workloads),
  );
  const picked = suites
    .map((suite) => ({
      ...suite,
      contenders: contendersOf(suite)
        .filter(hasContender)
        .map((name) => CONTENDERS[name]),
      workloads: suite.workloads.filter(hasWorkload),
    }))
    .filter(({ contenders, workloads }) => contenders.length > 0 && workloads.length > 0);
  if (picked.length === 0) throw new UsageError("No suite has those contenders and workloads. See --help.");
  return picked;
}

function picker(flags, name, known) {
  const picked = flags[name]?.split(",") ?? known;
  const unknown = picked.find((each) => !known.includes(each));
  if (unknown !== undefined)
    throw new UsageError(
      `"${unknown}" is none of the ${name} here. Pick from ${[...new Set(known)].join(", ")}.`,
    );
  return (each) => picked.includes(each);
}
