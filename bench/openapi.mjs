// How the time to make a document, to diff it and to mock it grows with the API. Run `npm run build` first.
import { auth, endpoint, header, json, query } from "tapir-ts";
import { diffOpenApi, toOpenApi } from "tapir-ts/openapi";
import { mockEndpoints } from "tapir-ts/testing";
import * as z from "zod";

const [SMALL, LARGE] = [500, 5000];
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const INFO = { title: "Bench", version: "1" };

const Message = z.object({ message: z.string() }).meta({ id: "Message" });
const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(401, json(Message));

/** Five endpoints on schemas of their own. */
function resource(index, maxLimit) {
  const Item = z
    .object({
      id: z.int(),
      name: z.string().min(1).max(200),
      state: z.enum(["draft", "live"]).default("draft"),
      added: z.date(),
      owner: z.object({ email: z.email(), tags: z.array(z.string()) }).nullable(),
      get children() {
        return z.array(Item);
      },
    })
    .meta({ id: `Item${index}` });
  const all = secured.prefix(`/items${index}`);
  const one = all.prefix("/{id}", { id: z.int() }).errorOut(404, json(Message));
  return {
    list: all
      .get("/")
      .in({ limit: query(z.int().max(maxLimit).default(20)) })
      .out({ items: json(z.array(Item)), total: header("x-total-count", z.int()) }),
    add: all
      .post("/")
      .in({ item: json(Item) })
      .out(201, json(Item)),
    get: one.get("/").out(json(Item)),
    replace: one
      .put("/")
      .in({ item: json(Item) })
      .out(json(Item)),
    remove: one.delete("/"),
  };
}

const apiOf = (size, maxLimit) =>
  Object.fromEntries(
    Array.from({ length: size / 5 }, (_, index) => [`items${index}`, resource(index, maxLimit)]),
  );

function timed(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

/**
 * The mean times for one API, over as many as make up the large size. One small run would end before the
 * collector's turn, and leave its cost to the next. The APIs are new, so nothing compiled earlier counts.
 */
function measure(size) {
  const count = LARGE / size;
  const apis = Array.from({ length: count }, () => apiOf(size, 100));
  const narrowed = apis.map(() => toOpenApi(apiOf(size, 50), INFO));
  const [made, document] = timed(() => apis.map((api) => toOpenApi(api, INFO)));
  const [changes, diff] = timed(() => made.flatMap((before, index) => diffOpenApi(before, narrowed[index])));
  if (changes.length !== LARGE / 5)
    throw new Error(`Expected ${LARGE / 5} changes, and got ${changes.length}`);
  return { document: document / count, diff: diff / count };
}

/** An endpoint for each schema, whose three optional fields refer to others. */
function tangleOf(size) {
  const link = (to) => z.lazy(() => schemas[to % size]).optional();
  const schemas = Array.from({ length: size }, (_, n) =>
    z.object({ id: z.int(), a: link(n + 1), b: link(n * 7 + 3), c: link(n * 13 + 5) }),
  );
  return Object.fromEntries(
    schemas.map((schema, n) => [`node${n}`, endpoint.get(`/${n}`).out(json(schema))]),
  );
}

function measureTangle(size) {
  const [described, mocked] = [tangleOf(size), tangleOf(size)];
  return {
    document: timed(() => toOpenApi(described, INFO))[1],
    mocks: timed(() => mockEndpoints(mocked))[1],
  };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function report(unit, sizes, maxRatio, timesOf) {
  const jobs = Object.keys(timesOf(sizes[0]));
  // The sizes take turns, so that both meet the same compiler state and the same load.
  const rounds = Array.from({ length: ROUNDS }, () => sizes.map(timesOf));
  for (const job of jobs) {
    const times = sizes.map((_, index) => median(rounds.map((round) => round[index][job])));
    const ratio = times[1] / times[0];
    const columns = sizes.map((size, index) => `${size} ${unit}: ${times[index].toFixed(0)} ms`);
    console.log([job.padEnd(8), ...columns, `ratio: ${ratio.toFixed(1)} (at most ${maxRatio})`].join("  "));
    if (ratio > maxRatio) process.exitCode = 1;
  }
}

console.log(`Node ${process.version}, median of ${ROUNDS} rounds`);
report("endpoints", [SMALL, LARGE], 12, measure);
report("schemas that reach each other", [500, 2000], 6, measureTangle);
