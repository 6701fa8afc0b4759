import { endpoint } from "tapir-ts";
import { toPrometheusRules } from "tapir-ts/monitoring";
import { describe, expect, test } from "vitest";
import { run } from "../../support/run.js";
import { folderWith, promtool } from "../prometheus/prometheus-server.js";
import { awkwardApi, JOB, NAME, PATH } from "./awkward.js";

const api = {
  books: {
    get: endpoint.get("/books/{id}").objective({ availability: 0.999, latency: { ms: 1000, share: 0.99 } }),
    drop: endpoint.delete("/books/{id}"),
  },
};
const rules = toPrometheusRules(api, { selector: { job: "books" } });

const STEP_MINUTES = 2;
const [HOUR, DAY] = [60, 24 * 60];

/** A counter that goes through phases, each of `[minutes, increase a step]`. */
function counter(name, labels, ...phases) {
  const all = { job: "books", instance: "a", method: "GET", path: "/books/{id}", ...labels };
  let total = 0;
  const steps = phases.flatMap(([minutes, increase]) =>
    Array.from({ length: minutes / STEP_MINUTES }, () => (total += increase)),
  );
  const pairs = Object.entries(all).map(([label, value]) => `${label}=${JSON.stringify(value)}`);
  return { series: `tapir_request_${name}{${pairs.join(",")}}`, values: [0, ...steps].join(" ") };
}

/** 1,000 requests a step. In each phase, so many of them have the status, and go to a second instance. */
const traffic = (status, phases, labels = {}) => [
  counter("total", { ...labels, status: "2xx" }, ...phases.map(([minutes, some]) => [minutes, 1000 - some])),
  counter("total", { ...labels, status, instance: "b" }, ...phases),
];

/** 1,000 requests a step. In each phase, so many of them take over a second. */
const durations = (phases, { le = "1", ...labels } = {}) => {
  const own = { status: "2xx", phase: "headers", ...labels };
  return [
    counter(
      "duration_seconds_bucket",
      { ...own, le },
      ...phases.map(([minutes, slow]) => [minutes, 1000 - slow]),
    ),
    counter("duration_seconds_count", own, ...phases.map(([minutes]) => [minutes, 1000])),
  ];
};

/** `firing` says, for some minutes, exactly which alerts fire. */
const scenario = (input_series, firing) => ({
  interval: `${STEP_MINUTES}m`,
  input_series,
  promql_expr_test: Object.entries(firing).map(([minute, alerts]) => ({
    expr: 'count by (alertname, severity, endpoint) (ALERTS{alertstate="firing"})',
    eval_time: `${minute}m`,
    exp_samples: alerts.map((labels) => ({ labels: `{${labels}}`, value: 1 })),
  })),
});

const burn = (kind, severity) =>
  `alertname="${kind}BudgetBurn", severity="${severity}", endpoint="books.get"`;
const [PAGE, TICKET] = ["page", "ticket"].map((severity) => burn("Availability", severity));
const SLOW = ["page", "ticket"].map((severity) => burn("Latency", severity));

async function promtoolSays(command, files) {
  await using folder = await folderWith(files);
  const { code, stdout, stderr } = await run(promtool, command.split(" "), { cwd: folder.path });
  return code === 0 ? "passed" : stdout + stderr;
}

const verdict = (unit, { every = STEP_MINUTES, of = rules } = {}) =>
  promtoolSays("test rules test.yml", {
    "rules.yml": JSON.stringify(of),
    "test.yml": JSON.stringify({
      rule_files: ["rules.yml"],
      evaluation_interval: `${every}m`,
      tests: [unit],
    }),
  });

describe.skipIf(!promtool)("promtool", () => {
  test.each([
    ["with objectives", rules],
    ["with none", toPrometheusRules({ list: endpoint.get("/") }, { namespace: "" })],
    ["of an empty API", toPrometheusRules({})],
    ["with awkward text", toPrometheusRules(awkwardApi, { selector: { job: JOB } })],
    [
      "whose endpoints share a name",
      toPrometheusRules(
        ["/a", "/b"].map((path) => ({ get: endpoint.get(path).objective({ availability: 0.9 }) })),
      ),
    ],
  ])("check rules passes on rules %s", async (_what, checked) => {
    expect(
      await promtoolSays("check rules --lint-fatal rules.yml", { "rules.yml": JSON.stringify(checked) }),
    ).toBe("passed");
  });

  test("a fast burn pages within minutes, and recovery resolves it", async () => {
    // 10% fail, so the hour's ratio passes 1.44% in the ninth minute. The short windows empty after 30m and 6h.
    const input = traffic("5xx", [
      [DAY, 0],
      [20, 100],
      [7 * HOUR, 0],
    ]);
    const firing = {
      [DAY + 8]: [],
      [DAY + 10]: [PAGE],
      [DAY + 20]: [PAGE, TICKET],
      [DAY + 28]: [TICKET],
      [DAY + 7 * HOUR]: [],
    };
    expect(await verdict(scenario(input, firing))).toBe("passed");
  });

  test.each([
    // How many in 1,000 fail, the last hour that is quiet, the first that isn't, and what fires then.
    [8, 4, 5, [PAGE]],
    [5, 14, 15, [TICKET]],
    [2, 35, 37, [TICKET]],
  ])(
    "a burn at %d times the budget is quiet after %d hours, and fires after %d",
    async (failing, quiet, loud, alerts) => {
      const input = traffic("5xx", [
        [3 * DAY, 0],
        [loud * HOUR, failing],
      ]);
      const firing = { [3 * DAY + quiet * HOUR]: [], [3 * DAY + loud * HOUR]: alerts };
      expect(await verdict(scenario(input, firing), { every: HOUR })).toBe("passed");
    },
  );

  test.each([
    ["client errors", [...traffic("4xx", [[HOUR, 900]]), counter("total", { status: "5xx" }, [HOUR, 0])]],
    [
      "clients that leave",
      [...traffic("aborted", [[HOUR, 900]]), counter("total", { status: "5xx" }, [HOUR, 0])],
    ],
    ["errors within the budget", traffic("5xx", [[HOUR, 0.9]])],
    ["errors of another service", traffic("5xx", [[HOUR, 900]], { job: "other" })],
    [
      "counters that stand still",
      [...durations([[0, 0]]), ...["2xx", "5xx"].map((status) => counter("total", { status }, [HOUR, 0]))],
    ],
    ["no series at all", []],
    [
      "a long body after quick headers",
      [...durations([[HOUR, 0]]), ...durations([[HOUR, 1000]], { phase: "body" })],
    ],
  ])("%s fire nothing", async (_what, input) => {
    expect(await verdict(scenario(input, { 10: [], [HOUR]: [] }))).toBe("passed");
  });

  test.each([
    ["slow responses", {}],
    ['slow responses, whose bound Prometheus 3 stores as "1.0"', { le: "1.0" }],
    ["requests that hang until the client leaves", { status: "aborted", phase: "body" }],
  ])("%s spend the latency budget, until they stop", async (_what, labels) => {
    const input = durations(
      [
        [HOUR, 0],
        [HOUR, 500],
        [HOUR, 0],
      ],
      labels,
    );
    const firing = { [HOUR]: [], [2 * HOUR]: SLOW, [3 * HOUR]: SLOW.slice(1) };
    expect(await verdict(scenario(input, firing))).toBe("passed");
  });

  test("an endpoint with no objective gets the plain alert, though another on its path has one", async () => {
    const input = traffic(
      "5xx",
      [
        [20, 100],
        [20, 0],
      ],
      { method: "DELETE" },
    );
    const plain = 'alertname="HighErrorRate", severity="page", endpoint="DELETE /books/{id}"';
    expect(await verdict(scenario(input, { 4: [], 10: [plain], 30: [] }))).toBe("passed");
  });

  test("an alert gives awkward names, paths and selectors as they are", async () => {
    const own = { job: JOB, path: PATH };
    // As a regular expression, "/v1.0" would match the last of these.
    const input = [
      ...traffic("5xx", [[10, 500]], own),
      ...durations([[10, 500]], { job: JOB, path: "/v1x0" }),
    ];
    const expected = (severity) => ({
      exp_labels: { ...own, method: "GET", endpoint: NAME, severity },
      exp_annotations: {
        summary: `${NAME} (GET ${PATH}) is spending its availability budget too fast`,
        description: "50% of its requests fail. Its objective is 99%.",
      },
    });
    const unit = {
      interval: `${STEP_MINUTES}m`,
      input_series: input,
      alert_rule_test: [
        {
          alertname: "AvailabilityBudgetBurn",
          eval_time: "10m",
          exp_alerts: ["page", "ticket"].map(expected),
        },
        { alertname: "HighErrorRate", eval_time: "10m", exp_alerts: [] },
      ],
      promql_expr_test: [
        { expr: "endpoint:tapir_request_slow:ratio_rate5m", eval_time: "10m", exp_samples: [] },
      ],
    };
    const of = toPrometheusRules(awkwardApi, { selector: { job: JOB } });
    // The test's own file must not have the characters that YAML takes for line breaks.
    const text = JSON.stringify({ rule_files: ["rules.yml"], tests: [unit] });
    const escaped = text.replace(
      /[^ -~]/g,
      (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
    expect(await promtoolSays("test rules test.yml", { "rules.yml": of, "test.yml": escaped })).toBe(
      "passed",
    );
  });

  test("a wrong expectation fails", async () => {
    expect(await verdict(scenario(traffic("5xx", [[10, 500]]), { 10: [] }))).toContain("FAILED");
  });
});
