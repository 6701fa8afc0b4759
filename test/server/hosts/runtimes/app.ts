import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import {
  auth,
  endpoint,
  fail,
  file,
  header,
  json,
  multipart,
  ndjson,
  ok,
  query,
  setCookie,
  sse,
  stream,
  text,
} from "tapir-ts";
import {
  cors,
  guard,
  handle,
  healthEndpoints,
  hostOf,
  implement,
  middleware,
  requestLog,
} from "tapir-ts/fetch";
import { mcpEndpoint } from "tapir-ts/mcp";
import { docsEndpoints } from "tapir-ts/openapi";
import { openTelemetryMetrics, openTelemetryTracing } from "tapir-ts/opentelemetry";
import * as z from "zod";

// One app, bundled for each runtime. What it has seen is read back from `/seen`.

const seen = { active: 0, waiting: false, endings: [] as string[], released: [] as string[] };
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const digest = async (blob) =>
  [...new Uint8Array(await crypto.subtle.digest("SHA-256", await blob.arrayBuffer()))]
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");

const Book = z.object({ title: z.string().min(1), added: z.date() });
const staff = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
const signedIn = guard(staff, ({ token }) => (token === "secret" ? ok("ada") : fail(403)));
const stamped = middleware((_, next) => next({ stamp: "stamped" }));

const api = {
  get: endpoint
    .get("/books/{id}", { id: z.int() })
    .in({ tag: query(z.array(z.string())) })
    .out(json(z.object({ id: z.int(), tag: z.array(z.string()) }))),
  add: endpoint
    .post("/books")
    .in({ book: json(Book) })
    .out(201, json(Book))
    .limits({ bodyBytes: 100_000 }),
};

async function* ticks(name) {
  try {
    for (let tick = 0; tick < 1500; tick++, await sleep(20)) yield { data: tick };
  } finally {
    seen.released.push(name);
  }
}

/** Longer than Bun lets a connection be idle. */
async function* idle() {
  await sleep(15_000);
  yield { data: 1 };
}

async function* failing(first, afterMs) {
  yield first;
  if (afterMs > 0) await sleep(afterMs);
  throw new Error("broken");
}

class Reader extends MetricReader {
  protected async onForceFlush() {}
  protected async onShutdown() {}
}
const [reader, spans] = [new Reader(), new InMemorySpanExporter()];
const meter = new MeterProvider({ readers: [reader] }).getMeter("app");
const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }).getTracer("app");

async function telemetry() {
  const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0]!;
  const durations = metrics.find(({ descriptor }) => descriptor.name === "http.server.request.duration")!;
  return {
    routes: durations.dataPoints.map(({ attributes }) => attributes["http.route"] ?? null),
    spans: spans.getFinishedSpans().map(({ name }) => name),
  };
}

const books = implement(api, { get: (input) => ok(input), add: ({ book }) => ok(book) });

export const endpoints = [
  books,
  mcpEndpoint(books, { name: "books", version: "1", tools: api }),
  handle(endpoint.get("/telemetry").out(json(z.unknown())), async () => ok(await telemetry())),
  handle(endpoint.get("/waits"), async (_, { signal }) => {
    seen.waiting = true;
    for (let turn = 0; turn < 500 && !signal.aborted; turn++) await sleep(20);
    return ok();
  }),
  handle(endpoint.get("/idle").out(sse(z.int())), () => ok(idle())),
  handle(endpoint.get("/names/{name}").out(text()), ({ name }) => ok(name)),
  signedIn.handle(staff.get("/me").out(text()), (_, { principal }) => ok(principal)),
  stamped.handle(endpoint.get("/stamp").out(text()), (_, { stamp }) => ok(stamp)),
  handle(endpoint.get("/cookies").out({ a: setCookie("a", z.string()) }), (_, { setHeader }) => {
    setHeader("set-cookie", "b=2");
    return ok({ a: { value: "1" } });
  }),
  handle(endpoint.get("/throws"), () => Promise.reject(new Error("a secret"))),
  handle(endpoint.get("/late").limits({ deadlineMs: 20 }), () => sleep(200).then(() => ok())),
  handle(endpoint.get("/host").out(json(z.unknown())), (_, context) =>
    ok({ url: hostOf(context)[0].url, peer: context.request.remoteAddress }),
  ),
  handle(endpoint.post("/file").in({ upload: file() }).out(text()), async ({ upload }) =>
    ok(await digest(upload)),
  ),
  handle(
    endpoint
      .post("/form")
      .in({ form: multipart(z.object({ note: z.string(), photo: z.file() })) })
      .out(json(z.array(z.string()))),
    async ({ form }) => ok([form.note, form.photo.name, await digest(form.photo)]),
  ),
  handle(
    endpoint
      .post("/sum")
      .in({ numbers: ndjson(z.int()) })
      .out(json(z.int())),
    async ({ numbers }) => {
      let sum = 0;
      for await (const number of numbers) sum += number;
      return ok(sum);
    },
  ),
  handle(endpoint.get("/count").out(ndjson(z.int())), () => ok([1, 2, 3])),
  handle(endpoint.get("/events/{name}").out(sse(z.int())), ({ name }) => ok(ticks(name))),
  handle(
    endpoint
      .get("/fails")
      .in({ afterMs: query(z.int()) })
      .out(stream()),
    ({ afterMs }) => ok(failing("first", afterMs)),
  ),
  handle(endpoint.get("/fails/items").out(ndjson(z.int())), () => ok(failing(1, 50))),
  handle(
    endpoint.get("/fails/sized").out({ length: header("content-length", z.int()), body: stream() }),
    () => ok({ length: 9, body: failing("first", 50) }),
  ),
  handle(endpoint.get("/seen").out(json(z.unknown())), () => ok(seen)),
  healthEndpoints(),
  docsEndpoints(api, { title: "Books", version: "1", ui: false }),
];

const watch = {
  name: "watch",
  intercept(exchange, next) {
    const { url } = exchange.request;
    if (url.endsWith("/seen")) return next();
    seen.active++;
    exchange.onEnd(({ outcome, response }) => {
      seen.active--;
      seen.endings.push(`${url} ${outcome} ${response?.status}`);
    });
    return next();
  },
};

export const options = {
  prefix: "/api",
  interceptors: [
    watch,
    requestLog(),
    openTelemetryTracing({ tracer }),
    openTelemetryMetrics(meter).interceptor(),
    cors({ origins: ["https://shop.example"] }),
  ],
  logger: false,
};
