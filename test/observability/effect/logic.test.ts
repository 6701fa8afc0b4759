import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import {
  Context,
  Deferred,
  Effect,
  Layer,
  Logger,
  ManagedRuntime,
  Option,
  References,
  Stream,
  Tracer,
} from "effect";
import { auth, endpoint, fail, json, ndjson, ok } from "tapir-ts";
import { effectLogic } from "tapir-ts/effect";
import { openTelemetryTracing } from "tapir-ts/opentelemetry";
import { guard, handle } from "tapir-ts/server";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { startLogged } from "../logged-server.js";
import { lineage, useTraceSdk } from "../opentelemetry/sdk.js";

const sdk = useTraceSdk();
const get = endpoint
  .get("/books/{id}", { id: z.int() })
  .out(json(z.string()))
  .errorOut(404, json(z.string()));
const Shelf = Context.Service<{ title(id: number): string }>("Shelf");
const shelf = { title: (id) => `book ${id}` };
const fell = new Error("the shelf fell");

const start = (logic, services?, options?) =>
  startLogged(handle(get, effectLogic(services)(logic), options), [openTelemetryTracing()]);
const titled = ({ id }) => Effect.map(Effect.service(Shelf), (found) => ok(found.title(id)));
const errorsOf = (server) => server.lines.filter((line) => line.level >= 50).map((line) => line.err.message);

test.each([
  ["a ManagedRuntime", ManagedRuntime.make(Layer.succeed(Shelf, shelf))],
  ["a Context", Context.make(Shelf, shelf)],
])("logic gets its services from %s", async (_, services) => {
  await using server = await start(titled, services);
  expect(await server.read("/books/1")).toBe('"book 1"');
});

test("a typed failure is the declared error", async () => {
  await using server = await start(() => Effect.fail(fail(404, "no such book")));
  const response = await fetch(`${server.url}/books/1`);
  expect([response.status, await response.json(), errorsOf(server)]).toEqual([404, "no such book", []]);
});

test.each([
  ["a defect", () => Effect.die(fell)],
  ["a failure that is no declared error", () => Effect.fail(fell)],
  [
    "a finalizer that dies after a declared error",
    () => Effect.ensuring(Effect.fail(fail(404, "")), Effect.die(fell)),
  ],
  [
    "a throw before the Effect is made",
    () => {
      throw fell;
    },
  ],
  ["a layer that fails", titled, ManagedRuntime.make(Layer.effect(Shelf, Effect.fail(fell)))],
])("%s is a 500, logged once as itself", async (_, logic, services?) => {
  await using server = await start(logic, services);
  expect((await fetch(`${server.url}/books/1`)).status).toBe(500);
  expect(errorsOf(server)).toEqual(["the shelf fell"]);
});

test("several defects are all logged", async () => {
  await using server = await start(() =>
    Effect.ensuring(Effect.die(fell), Effect.die(new Error("so did I"))),
  );
  await server.read("/books/1");
  expect(server.lines.filter((line) => line.err)).toMatchObject([
    { err: { aggregateErrors: [{ message: "the shelf fell" }, { message: "so did I" }] } },
  ]);
});

test("logic that interrupts itself is a 500", async () => {
  await using server = await start(() => Effect.interrupt);
  expect((await fetch(`${server.url}/books/1`)).status).toBe(500);
});

test("recover is given the defect", async () => {
  const recover = (thrown) => (thrown === fell ? fail(404, "gone") : undefined);
  await using server = await start(() => Effect.die(fell), undefined, { recover });
  expect(await server.read("/books/1")).toBe('"gone"');
});

test("when the client leaves, the Effect is interrupted, its span ends and no error is logged", async () => {
  const server = await start((_, { log }) =>
    Effect.sync(() => log.info("waiting")).pipe(
      Effect.andThen(Effect.never),
      Effect.onInterrupt(() => Effect.sync(() => log.info("interrupted"))),
      Effect.withSpan("wait"),
    ),
  );
  const leaving = new AbortController();
  const call = server.read("/books/1", { signal: leaving.signal });
  await server.line("waiting");
  leaving.abort();
  await expect(call).rejects.toThrow("aborted");
  await server.line("interrupted");
  const { UNSET } = SpanStatusCode;
  expect((await sdk.spans(2)).map((span) => span.status.code)).toEqual([UNSET, UNSET]);
  await server[Symbol.asyncDispose]();
  expect(errorsOf(server)).toEqual([]);
});

test("for a client that has left, the Effect doesn't start", async () => {
  let started = false;
  const logic = effectLogic()(() => Effect.sync(() => ok((started = true))));
  await expect(logic({}, { endpoint: get, signal: AbortSignal.abort(fell) })).rejects.toBe(fell);
  expect(started).toBe(false);
});

test("a guard may be an Effect, and a Stream may be the body, with no tracing", async () => {
  const logic = effectLogic();
  const secured = endpoint.securityIn({ token: auth.bearer() }).errorOut(403);
  const signedIn = guard(
    secured,
    logic(({ token }) => (token === "t" ? Effect.succeed(ok("ann")) : Effect.fail(fail(403)))),
  );
  const names = signedIn.handle(
    secured.get("/names").out(ndjson(z.string())),
    logic((_, { principal }) => Effect.map(Stream.toAsyncIterableEffect(Stream.make(principal, "bob")), ok)),
  );
  await using server = await startLogged(names);
  expect(await server.read("/names", { headers: { authorization: "Bearer t" } })).toBe('"ann"\n"bob"\n');
  expect((await fetch(`${server.url}/names`, { headers: { authorization: "Bearer x" } })).status).toBe(403);
});

test.each([
  ["a layer", Layer.empty],
  ["the logic itself", titled],
])("%s in place of a runtime is refused at start-up", (_, given) => {
  expect(() => effectLogic(given)).toThrow(/takes a ManagedRuntime, a Context or nothing/);
});

describe("spans", () => {
  const plainSpan = (name) => Effect.promise(async () => sdk.tracer.startSpan(name).end());

  test("an Effect's spans are children of the request's, and parents of plain ones", async () => {
    await using server = await start(() =>
      Effect.sleep(1).pipe(
        Effect.andThen(plainSpan("query")),
        Effect.andThen(
          Effect.log("found").pipe(
            Effect.provideService(References.CurrentLoggers, new Set([Logger.tracerLogger])),
          ),
        ),
        Effect.withSpan("find", { kind: "client", attributes: { id: 1, tags: ["a"] } }),
        Effect.withSpan("load"),
        Effect.andThen(plainSpan("after")),
        Effect.as(ok("")),
      ),
    );
    await server.read("/books/1");
    const spans = await sdk.spans(5);
    expect(lineage(spans)).toEqual([
      "GET /books/{id} > after",
      "GET /books/{id} > load",
      "find > query",
      "load > find",
      "root > GET /books/{id}",
    ]);
    const find = spans.find((span) => span.name === "find");
    expect(find).toMatchObject({
      kind: SpanKind.CLIENT,
      attributes: { id: 1, tags: '["a"]' },
      events: [{ name: "found" }],
    });
    expect(Math.abs(find.startTime[0] - Date.now() / 1000)).toBeLessThan(60);
  });

  test.each([
    ["a declared 404", Effect.fail(fail(404, "")), { code: SpanStatusCode.UNSET }],
    ["a declared 503", Effect.fail(fail(503)), { code: SpanStatusCode.ERROR, message: "declared error 503" }],
    ["a defect", Effect.die(fell), { code: SpanStatusCode.ERROR, message: "the shelf fell" }],
  ])("%s sets the status of an Effect's span", async (_, effect, status) => {
    await using server = await start(() => Effect.withSpan(effect, "find"));
    await server.read("/books/1");
    expect((await sdk.spans(2))[0]).toMatchObject({ name: "find", status });
  });

  test("a fiber that another request wakes stays in its own trace", async () => {
    const arrived = Deferred.makeUnsafe<void>();
    await using server = await start(({ id }, { log }) => {
      log.info(`started ${id}`);
      const meet = id === 1 ? Deferred.await(arrived) : Deferred.succeed(arrived, undefined);
      return meet.pipe(Effect.andThen(plainSpan(`plain ${id}`)), Effect.as(ok("")));
    });
    await Promise.all([
      server.read("/books/1"),
      server.line("started 1").then(() => server.read("/books/2")),
    ]);
    const spans = await sdk.spans(4);
    const pathAbove = (name) => {
      const { spanId } = spans.find((span) => span.name === name).parentSpanContext;
      return spans.find((span) => span.spanContext().spanId === spanId).attributes["url.path"];
    };
    expect([pathAbove("plain 1"), pathAbove("plain 2")]).toEqual(["/books/1", "/books/2"]);
  });

  test("a tracer of the user's own keeps its spans, with the request's span as their parent", async () => {
    const made: Tracer.Span[] = [];
    const own = Tracer.make({ span: (options) => made[made.push(new Tracer.NativeSpan(options)) - 1] });
    await using server = await start(
      () => Effect.withSpan(Effect.succeed(ok("")), "find"),
      Context.make(Tracer.Tracer, own),
    );
    await server.read("/books/1");
    const { traceId, spanId } = (await sdk.spans(1))[0].spanContext();
    expect(made.map((span) => [span.traceId, Option.getOrThrow(span.parent).spanId])).toEqual([
      [traceId, spanId],
    ]);
  });
});
