import * as z from "zod";
import type { Schema } from "../../codec/schema.js";
import { toPlainData } from "../plain-data.js";
import { Catalog } from "./catalog.js";
import { Component } from "./components.js";
import type { Use } from "./json-schema.js";

/** JSON Schema 2020-12 as plain data. All that it refers to is in its own `$defs`. */
export type StandaloneSchema = Record<string, unknown>;

const HOME = "#/$defs/";

/** What travels as JSON for a schema. The root is written out even if it has a name, so it shows its `type`. */
export function standaloneSchemaOf(schema: Schema, direction: Use["direction"]): StandaloneSchema {
  const catalog = new Catalog({ discriminators: false });
  const root = catalog.schemaOf(schema, { direction, medium: "json" }, "Value");
  const components = catalog.finish(HOME);
  const { $ref, ...annotations } = root;
  if (!($ref instanceof Component)) return withDefinitions(root, components);
  const written = { ...$ref.body, ...annotations };
  const isUsedInside = JSON.stringify(toPlainData(components)).includes(JSON.stringify($ref));
  if (!isUsedInside) delete components[$ref.name];
  return withDefinitions(written, components);
}

/** An object with these fields. One that is optional or has a default may be left out of a request. */
export const standaloneRecordOf = (
  fields: Readonly<Record<string, Schema>>,
  direction: Use["direction"],
): StandaloneSchema => standaloneSchemaOf(z.object(fields), direction);

function withDefinitions(root: object, components: object): StandaloneSchema {
  const $defs = Object.keys(components).length > 0 ? components : undefined;
  return toPlainData({ ...root, $defs }) as StandaloneSchema;
}
