import type { $ZodUnionDef } from "zod/v4/core";
import { isSpelled } from "../scalars.js";
import { aritiesOf, defOf, type Schema } from "../schema.js";
import { takesFirstFit } from "../union.js";
import type { Code, Job, Program } from "./program.js";
import { IS_OBJECT } from "./structure.js";

/** The body of a union's function, or undefined for a union that zod has to choose in. */
export function chooseOption(program: Program, job: Job, union: Schema): Code | undefined {
  const def = defOf(union) as $ZodUnionDef;
  if ("discriminator" in def) {
    return "unionFallback" in def && def.unionFallback
      ? undefined
      : chooseByTag(program, job, def.options, String(def.discriminator));
  }
  // An exclusive union counts its matches, and another may have to merge them.
  if (def.inclusive === false || !takesFirstFit(union)) return undefined;
  const containers = def.options.flatMap(aritiesOf).filter((arity) => arity !== "scalar");
  const backtracks = new Set(containers).size < containers.length;
  const tries = def.options.map((option) => {
    const attempt = `result = ${program.call(job, option, "value")}; if (result !== REFUSED) return result;`;
    return backtracks ? `unions = run.unions; ${attempt} run.retry(unions);` : attempt;
  });
  return `let result, unions; ${backtracks ? "run.unions++;" : ""}${tries.join("")} return REFUSED;`;
}

function chooseByTag(program: Program, job: Job, options: readonly Schema[], key: string): Code | undefined {
  const tagsOf = (option: Schema) => [...(option._zod.propValues?.[key] ?? [])];
  const tags = options.flatMap(tagsOf);
  const distinct = options.every((option) => tagsOf(option).length > 0) && new Set(tags).size === tags.length;
  if (!distinct || tags.some((tag) => isSpelled(tag, "json"))) return undefined;
  const cases = options.map((option) => {
    const labels = tagsOf(option).map((tag) => `case ${program.value(tag)}:`);
    return `${labels.join("")} return ${program.call(job, option, "value")};`;
  });
  return `${IS_OBJECT} switch (value[${program.value(key)}]) {${cases.join("")}} return REFUSED;`;
}
