import { entriesOf } from "../endpoint/api.js";
import type { Definition } from "../endpoint/definition.js";
import { schemesOf } from "../endpoint/parts/auth.js";
import { type Command, print } from "./command.js";
import { EXPORT_FLAG, loadApi } from "./load-api.js";
import { table } from "./table.js";

export const routes: Command = {
  summary: "Print a module's API as a table.",
  operands: ["module"],
  flags: { export: EXPORT_FLAG },
  async run([module = ""], flags) {
    const { api } = await loadApi(module, flags.export);
    const rows = entriesOf(api).map(({ endpoint }) => rowOf(endpoint.definition));
    print(table([["METHOD", "PATH", "NAME", "SECURITY", "STATUSES", "SUMMARY"], ...rows]));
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
  const notes = [deprecated && "(deprecated)", hidden && "(hidden)", summary.replace(/\s+/g, " ")];
  return [
    method,
    pathTemplate,
    name,
    credentials.join(", ") || "-",
    statuses.join(" "),
    notes.filter(Boolean).join(" "),
  ];
}
