// `npm run bench`. The report goes to standard output as Markdown, and progress to standard error.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { checkContenders } from "./checks/contenders.mjs";
import { CONTENDERS } from "./contenders.mjs";
import { HELP, readOptions, UsageError } from "./harness/options.mjs";
import { prepare } from "./harness/prepare.mjs";
import { runRounds } from "./harness/rounds.mjs";
import { drawChart } from "./report/chart.mjs";
import { settingList, suiteTable, targetTable } from "./report/markdown.mjs";
import { describeSetting } from "./report/setting.mjs";

async function run(options) {
  prepare(options);
  if (options.profiles) mkdirSync(options.profiles, { recursive: true });
  const setting = describeSetting(options);
  await checkContenders(options.suites, options.cores);

  const results = [];
  for (const suite of options.suites) {
    const { title, measure, baseline } = suite;
    const rows = await runRounds(suite, options);
    results.push({ title, unit: measure.unit, baseline: CONTENDERS[baseline].label, rows });
    console.log(suiteTable(results.at(-1)));
  }
  console.log(`${targetTable(results)}\n${settingList(setting)}`);

  if (options.json) write(options.json, `${JSON.stringify({ setting, results }, null, 2)}\n`);
  if (options.chart) write(options.chart, drawChart(results));
  if (options.profiles) console.error(`wrote profiles to ${options.profiles}`);
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  console.error(`wrote ${file}`);
}

try {
  const options = readOptions(process.argv.slice(2));
  if (options.help) console.log(HELP);
  else await run(options);
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  process.exitCode = 1;
}
