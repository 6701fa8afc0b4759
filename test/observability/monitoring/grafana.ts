// What Grafana does with a dashboard before it asks Prometheus.

export const panelsOf = (dashboard) =>
  dashboard.panels.flatMap((panel) => (panel.type === "row" ? panel.panels : panel));

export const variableOf = (dashboard, name) => dashboard.templating.list.find((each) => each.name === name);

/** A custom variable's choices, as Grafana reads them from its list. */
export const choicesOf = ({ query }) =>
  Object.fromEntries(
    (query.match(/(?:\\,|[^,])+/g) ?? []).map((item) =>
      /^(.+)\s:\s(.+)$/.exec(item.replaceAll("\\,", ","))!.slice(1),
    ),
  );

/** Fills in each of Grafana's three notations for a variable. One that isn't given is an error. */
export const interpolated = (query, values) =>
  query.replace(/\$(\w+)|\$\{(\w+)(?::\w+)?\}|\[\[(\w+)\]\]/g, (_, ...names) => {
    const name = names.slice(0, 3).find(Boolean);
    if (!(name in values)) throw new Error(`Grafana would take ${name} for a variable, in ${query}`);
    return values[name];
  });
