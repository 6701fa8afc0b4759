import { groupBy, type Scope, series } from "../promql.js";
import type { Service } from "../service.js";
import { anyOf, variableValue } from "../text.js";
import type { DataSource, Variable } from "./model.js";

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: Grafana's own syntax
export const dataSource = (): DataSource => ({ type: "prometheus", uid: "${datasource}" });

/** The metrics have no label for a tag, so a tag's value is a regular expression of its paths. */
const TAGGED = 'path=~"${tag:pipe}"';
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: Grafana's own syntax

/** The series that the viewer has chosen. */
export const CHOSEN: Scope = [TAGGED, 'path=~"$endpoint"'];

/** Proxies commonly refuse a URL of more than 8 KB. */
const LONGEST_IN_URL = 2000;

const anyOrAll = () => ({
  multi: true,
  includeAll: true,
  allValue: ".*",
  current: { text: "All", value: "$__all" },
});

export function variablesOf(service: Service): Variable[] {
  const tags = tagsOf(service);
  return [
    { type: "datasource", name: "datasource", label: "Data source", query: "prometheus" },
    {
      type: "custom",
      name: "tag",
      label: "Tag",
      query: tags.map(({ text, value }) => `${text.replaceAll(",", "\\,")} : ${value}`).join(","),
      options: [{ text: "All", value: "$__all" }, ...tags],
      skipUrlSync: tags.some(({ value }) => value.length > LONGEST_IN_URL),
      ...anyOrAll(),
    },
    {
      type: "query",
      name: "endpoint",
      label: "Endpoint",
      datasource: dataSource(),
      query: `label_values(${series(service, service.metrics.total.name, [TAGGED])}, path)`,
      // When the dashboard loads, and in alphabetical order.
      refresh: 1,
      sort: 1,
      ...anyOrAll(),
    },
  ];
}

function tagsOf({ endpoints }: Service) {
  const pairs = endpoints.flatMap(({ tags, path }) => tags.map((tag) => ({ tag, path })));
  // Grafana reads the list of tags as one line.
  return groupBy(pairs, ({ tag }) => tag.replace(/\s+/g, " ").trim() || "(blank)")
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([text, group]) => ({
      text,
      value: variableValue(anyOf([...new Set(group.map(({ path }) => path))])),
    }));
}
