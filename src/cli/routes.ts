import { entriesOf } from "../endpoint/api.js";
import type { Definition } from "../endpoint/definition.js";
import { schemesOf } from "../endpoint/parts/auth.js";
import { AVAILABILITY, LATENCY } from "../observability/monitoring/indicators.js";
import { type Command, print } from "./command.js";
import { EXPORT_FLAG, loadApi } from "./load-api.js";
import { table } from "./table.js";

const HEADINGS = ["METHOD", "PATH", "NAME", "SECURITY", "STATUSES", "OBJECTIVES", "SUMMARY"];
const OBJECTIVES = HEADINGS.indexOf("OBJECTIVES");

export const routes: Command = {
  summary: "Print a module's API as a table.",
  operands: ["module"],
  flags: { export: EXPORT_FLAG },
  async run([module = ""], flags) {
    const { api } = await loadApi(module, flags.export);
    const rows = entriesOf(api).map(({ endpoint }) => rowOf(endpoint.definition));
    const hasObjectives = rows.some((row) => row[OBJECTIVES] !== "-");
    print(table([HEADINGS, ...rows].map((row) => (hasObjectives ? row : row.toSpliced(OBJECTIVES, 1)))));
    return 0;
  },
};

function rowOf(definition: Definition): string[] {
  const {
    method = "",
    pathTemplate,
    name = "-",
    security,
    successes,
    errors,
    summary = "",
    deprecated,
    hidden,
  } = definition;
  const credentials = security.map(
    ({ key, part }) =>
      schemesOf(key, part)
        .map(([option]) => option)
        .join("|") + (part.required ? "" : "?"),
  );
  const statuses = [...successes, ...errors].map(({ status }) => status);
  const availability = AVAILABILITY.promiseOf(definition);
  const objectives = [availability && `${availability.text} available`, LATENCY.promiseOf(definition)?.text];
  const notes = [deprecated && "(deprecated)", hidden && "(hidden)", summary.replace(/\s+/g, " ")];
  return [
    method,
    pathTemplate,
    name,
    credentials.join(", ") || "-",
    statuses.join(" "),
    objectives.filter(Boolean).join(", ") || "-",
    notes.filter(Boolean).join(" "),
  ];
}
