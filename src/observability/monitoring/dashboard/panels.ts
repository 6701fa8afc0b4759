import type { Panel, Row } from "./model.js";
import { dataSource } from "./variables.js";

/** A panel before it has a place. */
export type Unplaced = Omit<Panel, "id" | "gridPos">;

interface About {
  readonly title: string;
  readonly description: string;
}

/** A graph of some queries, each under its legend. */
export function graph(about: About & { readonly unit: string }, queries: Record<string, string>): Unplaced {
  return {
    type: "timeseries",
    title: about.title,
    description: about.description,
    datasource: dataSource(),
    targets: Object.entries(queries).map(([legendFormat, expr], index) => ({
      refId: String.fromCharCode(65 + index),
      expr,
      legendFormat,
    })),
    fieldConfig: { defaults: { unit: about.unit, min: 0 }, overrides: [] },
    options: {
      legend: { showLegend: true, displayMode: "list", placement: "bottom", calcs: [] },
      tooltip: { mode: "multi", sort: "desc" },
    },
  };
}

const LEFT = "Budget left";

/** A table of what is left of each budget, with the emptiest first. */
export function budgetTable(about: About, expr: string): Unplaced {
  return {
    type: "table",
    ...about,
    datasource: dataSource(),
    targets: [{ refId: "A", expr, format: "table", instant: true, range: false }],
    fieldConfig: { defaults: { unit: "percentunit", decimals: 1 }, overrides: [] },
    options: { frameIndex: 0, showHeader: true, sortBy: [{ displayName: LEFT, desc: false }] },
    transformations: [
      { id: "organize", options: { excludeByName: { Time: true }, renameByName: { Value: LEFT } } },
    ],
  };
}

export interface Section {
  readonly title: string;
  /** Grafana runs the queries of a collapsed row only when it is opened. */
  readonly collapsed?: boolean;
  readonly panels: readonly Unplaced[];
}

const [GRID_WIDTH, MOST_IN_LINE, HEIGHT] = [24, 3, 8];

/** Numbers the panels and lays them out, each section under a row. An empty section is left out. */
export function laidOut(sections: readonly Section[]): (Panel | Row)[] {
  let [id, top] = [0, 0];
  return sections.flatMap(({ title, collapsed = false, panels }): (Panel | Row)[] => {
    if (panels.length === 0) return [];
    const row = {
      id: ++id,
      type: "row",
      title,
      collapsed,
      gridPos: { x: 0, y: top, w: GRID_WIDTH, h: 1 },
    } as const;
    const inLine = Math.min(panels.length, MOST_IN_LINE);
    const w = GRID_WIDTH / inLine;
    const placed = panels.map((panel, index) => ({
      id: ++id,
      ...panel,
      gridPos: { x: (index % inLine) * w, y: top + 1 + Math.floor(index / inLine) * HEIGHT, w, h: HEIGHT },
    }));
    top += 1 + Math.ceil(panels.length / inLine) * HEIGHT;
    return collapsed ? [{ ...row, panels: placed }] : [{ ...row, panels: [] }, ...placed];
  });
}
