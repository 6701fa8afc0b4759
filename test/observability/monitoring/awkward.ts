import { endpoint } from "tapir-ts";

// Text that means something in PromQL, in a regular expression, in a template, in YAML or to Grafana.
export const PATH = `/a.b+(c)|"d" , e : f/$tag/[[x]]/'é'\u2028/{id}`;
export const NAME = '{{ $value }} {{{ "x\\" }}: #\u0085\n- no';
export const TAG = "a, b : c\n$d\\";
export const JOB = 'j"o\\b $x [[y]]\n{{ z }}';

const objective = { availability: 0.99, latency: { ms: 1000, share: 0.99 } };

export const awkwardApi = {
  awkward: endpoint.get(PATH).name(NAME).tag(TAG).objective(objective),
  // With a second path, they are matched by a regular expression.
  dotted: endpoint.get("/v1.0").tag(TAG).objective(objective),
};
