import { nameClaimer } from "../../names.js";
import { type Code, imported, method, noted, record } from "../code/code.js";
import { docOf } from "../code/text.js";
import { isSound } from "../code/trials.js";
import { joinWords } from "../identifiers.js";
import { assumed, leftOut, type Note } from "../note.js";
import type { Schemas } from "../schema/schemas.js";
import { bodyEntry, parameterEntries } from "./inputs.js";
import { withObjective } from "./objective.js";
import type { Operation, Route } from "./operation.js";
import { type Output, outputsOf, withOutput } from "./outputs.js";
import type { Parameters } from "./parameters.js";
import { pathOf } from "./path.js";
import { METHODS } from "./routes.js";
import type { Security } from "./security.js";

/** An endpoint, all but its base. */
export interface Endpoint {
  readonly route: Route;
  readonly template: string;
  readonly doc: string | undefined;
  readonly security: Security;
  readonly outputs: readonly Output[];
  /** Its code, given a base and the outputs that the base doesn't have. */
  on(base: Code, outputs: readonly Output[]): Code;
}

export interface Writers {
  readonly schemas: Schemas;
  readonly parameters: Parameters;
}

/** The endpoint for an operation, or why there is none. */
export function endpointOf(
  route: Route,
  operation: Operation,
  security: Security,
  writers: Writers,
): Endpoint | Note {
  const { node, method: verb } = route;
  if (!METHODS.includes(verb)) return leftOut(node, `an operation with the method ${verb.toUpperCase()}`);
  const notes = [...security.notes, ...notesOf(route)];
  const draft = { hint: joinWords(route.key), notes };

  // The guard gets the credentials and the path parameters in one record.
  const [claim, claimCapture] = [nameClaimer(), nameClaimer()];
  for (const { key = "" } of security.entries) claimCapture(key);
  const path = pathOf(route, operation.parameters, (key) => claim(claimCapture(key)), draft);
  if (!isSound(method(imported("endpoint"), verb, path.template)))
    return leftOut(node, "an operation whose path the library can't express");
  const captures = [...path.captures].flatMap(
    ([key, parameter]) => (parameter && writers.parameters.capture(parameter, key, draft)) ?? [],
  );

  const use = { ...draft, ...writers, claim };
  const body = operation.body && bodyEntry(operation.body, verb, use);
  const inputs = [
    ...parameterEntries(operation.parameters, path, security.places, use),
    ...(body ? [body] : []),
  ];
  const requested = (operation.body?.media ?? []).flatMap(({ schema }) =>
    schema ? writers.schemas.shapeOf([schema], draft.hint) : [],
  );
  const outputs = outputsOf(route, operation.responses, {
    ...use,
    told: [node.text("description") ?? "", ...requested],
  });

  const on = (base: Code, own: readonly Output[]) => {
    let code = described(
      method(base, verb, path.template, captures.length > 0 ? record(captures) : undefined),
      route,
    );
    if (security.scopes.length > 0) code = method(code, "scopes", ...security.scopes);
    if (inputs.length > 0) code = method(code, "in", record(inputs));
    return noted(own.reduce(withOutput, code), ...notes);
  };
  const doc = docOf(node.text("summary") || node.text("description"), node.flag("deprecated"));
  return { route, template: path.template, doc, security, outputs, on };
}

function notesOf({ node, pathItem, name }: Route): Note[] {
  const servers = [node, pathItem].find((owner) => owner.list("servers").length > 0)?.get("servers");
  return [
    ...(servers
      ? [leftOut(servers, "an operation's own servers; call it with a client for that address")]
      : []),
    ...node.entries("callbacks").map(([, callback]) => leftOut(callback, "a callback")),
    ...(name && name !== node.text("operationId")
      ? [assumed(node, "an operationId that is used twice gets a number")]
      : []),
  ];
}

function described(endpoint: Code, { node, pathItem, name }: Route): Code {
  const words = (key: string) => (node.text(key) ?? pathItem.text(key))?.trim();
  const calls = [
    ["name", name],
    ["summary", words("summary")],
    ["description", words("description")],
    ["tag", ...node.texts("tags")],
  ] as const;
  const code = calls.reduce(
    (earlier, [call, ...args]) => (args[0] ? method(earlier, call, ...args) : earlier),
    endpoint,
  );
  return withObjective(node.flag("deprecated") ? method(code, "deprecated") : code, node);
}
