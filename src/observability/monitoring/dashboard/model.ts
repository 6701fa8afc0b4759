// As much of Grafana's JSON model as the dashboard uses.

/** A dashboard of Grafana, as plain data. */
export interface GrafanaDashboard {
  title: string;
  tags: string[];
  schemaVersion: number;
  editable: boolean;
  graphTooltip: number;
  time: { from: string; to: string };
  annotations: { list: never[] };
  templating: { list: Variable[] };
  panels: (Panel | Row)[];
}

export interface Variable {
  type: "datasource" | "custom" | "query";
  name: string;
  label: string;
  query: string;
  datasource?: DataSource;
  multi?: boolean;
  includeAll?: boolean;
  allValue?: string;
  current?: Choice;
  options?: Choice[];
  refresh?: number;
  sort?: number;
  skipUrlSync?: boolean;
}

interface Choice {
  text: string;
  value: string;
}

export interface DataSource {
  type: "prometheus";
  uid: string;
}

interface Placed {
  id: number;
  title: string;
  gridPos: { x: number; y: number; w: number; h: number };
}

export interface Row extends Placed {
  type: "row";
  collapsed: boolean;
  /** Grafana keeps a row's panels here only while it is collapsed. */
  panels: Panel[];
}

export interface Panel extends Placed {
  type: "timeseries" | "table";
  description: string;
  datasource: DataSource;
  targets: Target[];
  fieldConfig: { defaults: Record<string, unknown>; overrides: never[] };
  options: Record<string, unknown>;
  transformations?: { id: string; options: Record<string, unknown> }[];
}

export interface Target {
  refId: string;
  expr: string;
  legendFormat?: string;
  format?: "table";
  instant?: boolean;
  range?: boolean;
}
