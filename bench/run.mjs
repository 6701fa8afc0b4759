// `npm run bench`. The report goes to standard output as Markdown, and progress to standard error.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CONTENDERS } from "./contenders.mjs";
import { HELP, readOptions, UsageError } from "./harness/options.mjs";
import { prepare } from "./harness/prepare.mjs";
import { rowsOf } from "./harness/rounds.mjs";
import { drawChart } from "./report/chart.mjs";
import { settingList, suiteTable, targetTable } from "./report/markdown.mjs";
import { profileTable } from "./report/profile.mjs";
import { describeSetting } from "./report/setting.mjs";

async function run(options) {
  prepare(options);
  if (options.profiles) mkdirSync(options.profiles, { recursive: true });
  const setting = describeSetting(options);

  const results = [];
  for (const measure of new Set(options.suites.map((suite) => suite.measure))) {
    const suites = options.suites.filter((suite) => suite.measure === measure);
    const samples = [];
    for (let start = 0; start < options.starts; start++)
      samples.push(...(await measure.run(suites, options)));
    for (const suite of suites) {
      const { title, baseline, growth } = suite;
      results.push({
        title,
        unit: measure.unit,
        baseline: CONTENDERS[baseline].label,
        growth,
        rows: rowsOf(suite, samples),
      });
      console.log(suiteTable(results.at(-1)));
    }
  }
  console.log(`${targetTable(results)}\n${settingList(setting)}`);

  if (options.json) write(options.json, `${JSON.stringify({ setting, results }, null, 2)}\n`);
  if (options.chart) write(options.chart, drawChart(results));
  for (const file of options.profiles ? readdirSync(options.profiles) : []) {
    if (file.endsWith(".cpuprofile")) console.log(`\n${profileTable(join(options.profiles, file))}`);
  }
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
