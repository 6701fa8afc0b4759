import { checkBadRequests, checkLastFiller, checkResponsesAreChecked } from "./answers.mjs";
import { checkMetrics, checkSpan } from "./telemetry.mjs";

/** Throws unless a server did the work that the others did. Each answer is checked before its load starts. */
export async function checkServer(server) {
  const { name } = server;
  await checkBadRequests(server);
  await checkLastFiller(server);
  if (name === "tapir-metrics" || name === "tapir-node") await checkMetrics(server);
  if (name.endsWith("-tracing")) await checkSpan(server);
  if (name.startsWith("tapir")) await checkResponsesAreChecked(server);
}
